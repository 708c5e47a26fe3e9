// The nodes that lie on no cycle, and so have a WCycle of 0 however many links they have.
// :param {label: "LesMiserables", by: "wcycle", id: "id", relationship: "LINK"}
// Hubs among them are those that WCycle overlooks, so the best linked come first.
MATCH (n:$($label))
WHERE n[$by] = 0
WITH n, COUNT { (n)-[link]-() WHERE type(link) = $relationship } AS links
ORDER BY links DESC, n.position, n[$id], elementId(n)
RETURN coalesce(n[$id], elementId(n)) AS id, links
