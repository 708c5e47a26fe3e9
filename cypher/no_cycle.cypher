// The nodes that lie on no cycle, and so have a WCycle of 0 however many links they have.
// :param {label: "LesMiserables", by: "wcycle", id: "id", relationship: "LINK"}
// Hubs among them are those that WCycle overlooks, so the best linked come first.
// In an imported network an arc and its way back are one link, as they are to WCycle.
MATCH (n:$($label))
WHERE n[$by] = 0
WITH n, COUNT {
  MATCH (n)-[link]-(other) WHERE type(link) = $relationship
  RETURN DISTINCT CASE WHEN n:WCycleNode THEN elementId(other) ELSE elementId(link) END
} AS links
ORDER BY links DESC, n.position, n[$id], elementId(n)
RETURN coalesce(n[$id], elementId(n)) AS id, links
