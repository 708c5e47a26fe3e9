// The k nodes with the highest score.
// :param {label: "LesMiserables", by: "wcycle", k: 10, id: "id"}
// Ties go to the node that came first in the input. Neo4j Browser passes every number as a float.
MATCH (n:$($label))
WHERE n[$by] IS NOT NULL
WITH n ORDER BY n[$by] DESC, n.position, n[$id], elementId(n) LIMIT toInteger($k)
WITH collect(n) AS best
UNWIND range(1, size(best)) AS rank
WITH rank, best[rank - 1] AS n
RETURN rank, coalesce(n[$id], elementId(n)) AS id, n[$by] AS score
