// The top group and the links inside it, to draw in Neo4j Browser.
// :param {label: "LesMiserables", by: "wcycle", percent: 10, id: "id", relationship: "LINK"}
// A member with no link to another one has a row of its own, so that it is drawn too.
// The links of a directed network point the way that things spread; those of your own graph are shown as they are.
MATCH (n:$($label))
WHERE n[$by] IS NOT NULL
WITH n ORDER BY n[$by] DESC, n.position, n[$id], elementId(n)
WITH collect(n) AS ranked
WITH ranked[..toInteger(ceil(round(size(ranked) * $percent / 100.0, 9)))] AS members
UNWIND members AS source
OPTIONAL MATCH (source)-[link]->(target)
WHERE type(link) = $relationship AND target IN members
RETURN source, link, target
