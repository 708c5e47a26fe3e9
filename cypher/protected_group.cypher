// The group that `wcycle protect` chose, in order, with what each member saves. Not the paper's method.
// :param {label: "LesMiserables", id: "id", prefix: ""}
MATCH (n:$($label))
WHERE n[$prefix + 'protected_rank'] IS NOT NULL
RETURN n[$prefix + 'protected_rank'] AS rank, coalesce(n[$id], elementId(n)) AS id, n[$prefix + 'protected_gain'] AS gain
ORDER BY rank
