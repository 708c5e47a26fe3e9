// How far the top groups of two indicators overlap.
// :param {label: "LesMiserables", by: "wcycle", other: "wd", percent: 5, id: "id"}
// jaccard is the shared nodes over the nodes in either group.
MATCH (n:$($label))
WHERE n[$by] IS NOT NULL
WITH n ORDER BY n[$by] DESC, n.position, n[$id], elementId(n)
WITH collect(n) AS ranked
WITH ranked[..toInteger(ceil(round(size(ranked) * $percent / 100.0, 9)))] AS first
CALL () {
  MATCH (n:$($label))
  WHERE n[$other] IS NOT NULL
  WITH n ORDER BY n[$other] DESC, n.position, n[$id], elementId(n)
  RETURN collect(n) AS ranked
}
WITH first, ranked[..size(first)] AS second
WITH size(first) AS size, [n IN first WHERE n IN second | coalesce(n[$id], elementId(n))] AS ids
RETURN size, size(ids) AS shared, toFloat(size(ids)) / (2 * size - size(ids)) AS jaccard, ids
