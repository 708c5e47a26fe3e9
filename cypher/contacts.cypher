// When a node met others, in a network in time.
// :param {label: "Ward", node: "1157", partner: "", id: "id", relationship: "LINK", time: "times", weight: ""}
// A partner's id keeps only their contacts. Imported dates are stored as seconds since 1970, and given as dates here.
OPTIONAL MATCH (record:WCycleNetwork {name: $label})
MATCH (n:$($label))
WHERE toString(coalesce(n[$id], elementId(n))) = toString($node)
MATCH (n)-[link]-(other:$($label))
WHERE type(link) = $relationship AND other <> n
  AND toString($partner) IN ["", toString(coalesce(other[$id], elementId(other)))]
WITH record, link, [] + link[$time] AS times
UNWIND range(0, size(times) - 1) AS contact
WITH record, link, contact, times[contact] AS time, startNode(link) AS a, endNode(link) AS b
RETURN coalesce(a[$id], elementId(a)) AS source, coalesce(b[$id], elementId(b)) AS target,
       CASE WHEN record.dated THEN datetime({epochSeconds: 0}) + duration({microseconds: toInteger(round(time * 1e6))})
            ELSE time END AS time,
       coalesce(CASE WHEN record IS NULL THEN link[$weight] ELSE link.contact_weights[contact] END, 1.0) AS weight
ORDER BY time, source, target
