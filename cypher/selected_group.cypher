// The group that `wcycle select` chose, in order, with what each member added. Not the paper's method.
// :param {label: "LesMiserables", id: "id", prefix: ""}
MATCH (n:$($label))
WHERE n[$prefix + 'selected_rank'] IS NOT NULL
RETURN n[$prefix + 'selected_rank'] AS rank, coalesce(n[$id], elementId(n)) AS id, n[$prefix + 'selected_gain'] AS gain
ORDER BY rank
