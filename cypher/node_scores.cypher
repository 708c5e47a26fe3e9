// One node's score and rank under every stored indicator.
// :param {label: "LesMiserables", node: "Valjean", id: "id", prefix: "", indicators: ["wcycle", "wd", "wh", "wc", "wbc", "rw2", "wks", "wd_out"]}
// The rank is the node's place in the top group; tied counts the other nodes with the same score.
MATCH (n:$($label))
WHERE toString(coalesce(n[$id], elementId(n))) = toString($node)
UNWIND $indicators AS indicator
WITH n, indicator, $prefix + indicator AS property
WHERE n[property] IS NOT NULL
CALL (n, property) {
  MATCH (m:$($label))
  WHERE m[property] >= n[property] AND m <> n
  WITH m[property] = n[property] AS equal,
       coalesce(m.position < n.position, m[$id] < n[$id], elementId(m) < elementId(n)) AS earlier
  RETURN 1 + count(CASE WHEN NOT equal OR earlier THEN 1 END) AS rank,
         count(CASE WHEN equal THEN 1 END) AS tied
}
RETURN indicator, n[property] AS score, rank, tied
