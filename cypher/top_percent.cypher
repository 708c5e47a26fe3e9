// The top few percent of the nodes: the paper's influential group.
// :param {label: "LesMiserables", by: "wcycle", percent: 3, id: "id"}
// The size is rounded up; round() first removes the float error that would make 7% of 100 come to 8.
MATCH (n:$($label))
WHERE n[$by] IS NOT NULL
WITH n ORDER BY n[$by] DESC, n.position, n[$id], elementId(n)
WITH collect(n) AS ranked
UNWIND range(1, toInteger(ceil(round(size(ranked) * $percent / 100.0, 9)))) AS rank
WITH rank, ranked[rank - 1] AS n
RETURN rank, coalesce(n[$id], elementId(n)) AS id, n[$by] AS score
