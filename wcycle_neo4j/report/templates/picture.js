"use strict";
// Users' text enters the page only as text nodes. Plotly, which reads markup in its labels, gets numbers alone.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const [xs, ys] = data.points;
const plot = byId("plot");
const CYCLE_COLOURS = ["#009e73", "#cc79a7", "#e69f00"];
const MOST_MATCHES = 8, MOST_LISTED = 14;

const all = data.ids.map((_, node) => node);
const members = all.filter((node) => data.ranks[node]);
const others = all.filter((node) => !data.ranks[node]).sort((a, b) => data.chances[a] - data.chances[b]);
const darkest = Math.min(1, Math.ceil(Math.max(0.01, ...others.map((node) => data.chances[node])) * 100) / 100);
const dot = Math.max(4, Math.min(13, 150 / Math.sqrt(all.length)));

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function titleOf(node) {
  const name = data.names[node];
  return name && name !== data.ids[node] ? `${name} (${data.ids[node]})` : data.ids[node];
}

function link(node) {
  const button = element("button", titleOf(node));
  button.onclick = () => goTo(node);
  return button;
}

function factsOf(node) {
  const rows = [
    ["rank in the group", data.ranks[node] ? String(data.ranks[node]) : ""],
    ["reached", `${(100 * data.chances[node]).toFixed(1)}%`],
    ...data.facts.map(([title, cells]) => [title, cells[node]]),
  ].filter(([, text]) => text);
  const list = element("dl", ...rows.flatMap(([title, text]) => [element("dt", title), element("dd", text)]));
  return [element("h2", titleOf(node)), list];
}

function lines(paths, color, width) {
  const along = (axis) => paths.flatMap((path) => [...path.map((point) => point[axis]), null]);
  return { x: along(0), y: along(1), mode: "lines", line: { color, width }, hoverinfo: "skip" };
}

function dots(nodes, marker, hoverinfo = "none") {
  return { x: nodes.map((n) => xs[n]), y: nodes.map((n) => ys[n]), customdata: nodes, mode: "markers", marker, hoverinfo };
}

const at = (node) => [xs[node], ys[node]];

function arrowhead([from, to]) {
  const dx = xs[to] - xs[from], dy = ys[to] - ys[from], length = Math.hypot(dx, dy) || 1;
  const size = Math.min(0.25, dot / 1100 / length), x = xs[from] + 0.66 * dx, y = ys[from] + 0.66 * dy;
  const wing = (side) => [x - size * (dx + side * dy), y - size * (dy - side * dx)];
  return [wing(0.4), [x, y], wing(-0.4)];
}

// The drawn members of a cycle, each with its position in it. `HeaviestCycles` describes the numbers.
function membersOf(cycle) {
  const { shapes, above, depths } = data.cycles;
  const [left, leftDepth, apexDepth, right, length] = shapes[cycle];
  const found = [];
  for (let node = left; node >= 0 && depths[node] >= apexDepth; node = above[node]) {
    found.push([leftDepth - depths[node], node]);
  }
  if (data.basis === "paton") {
    if (right >= 0) found.push([length - 1, right]);
  } else {
    for (let node = right; node >= 0 && depths[node] > apexDepth; node = above[node]) {
      found.push([leftDepth + depths[node] - 2 * apexDepth, node]);
    }
  }
  return { length, found: found.sort((a, b) => a[0] - b[0]) };
}

function cycleOf(cycle, node, order) {
  const { length, found } = membersOf(cycle);
  const start = found.findIndex(([, member]) => member === node);
  const item = element("li", element("b", `Weight ${+data.cycles.weights[cycle].toPrecision(6)}`), `, ${length} nodes: `);
  item.firstChild.style.color = CYCLE_COLOURS[order];
  const paths = [];
  found.forEach((_, step) => {
    const [position, member] = found[(start + step) % found.length];
    const [nextPosition, next] = found[(start + step + 1) % found.length];
    const isJoined = (position + 1) % length === nextPosition;
    if (isJoined) paths.push([at(member), at(next)]);
    if (step < MOST_LISTED) item.append(link(member), !isJoined ? " … " : step + 1 < found.length ? " – " : "");
    if (step === MOST_LISTED) item.append("…");
  });
  return { item, trace: lines(paths, CYCLE_COLOURS[order], 5 - 1.5 * order) };
}

const grey = (opacity) => `rgba(110, 110, 110, ${opacity})`;
const faintness = Math.max(0.1, Math.min(0.45, 9 / Math.sqrt(data.edges.length + 1)));
const behind = [
  lines(data.edges.map((edge) => edge.map(at)), grey(faintness), 0.8),
  lines(data.arcs.map(arrowhead), grey(2 * faintness), 1),
];
const inFront = [
  dots(others, {
    size: dot, color: others.map((node) => data.chances[node]), cmin: 0, cmax: darkest,
    colorscale: [[0, "#e8e8e8"], [0.3, "#6baed6"], [1, "#08306b"]], line: { color: "#777", width: 0.5 },
  }),
  dots(members, { size: dot + 4, symbol: "diamond", color: "#d55e00", line: { color: "#fff", width: 1 } }),
];
const axis = () => ({ visible: false, range: [-0.04, 1.04] });
const layout = {
  xaxis: axis(), yaxis: { ...axis(), scaleanchor: "x" }, margin: { l: 0, r: 0, t: 0, b: 0 },
  showlegend: false, dragmode: "pan", hovermode: "closest", plot_bgcolor: "#fff",
};
const config = {
  scrollZoom: true, responsive: true, displaylogo: false, displayModeBar: true, showTips: false,
  modeBarButtons: [["zoomIn2d", "zoomOut2d", "autoScale2d", "toImage"]],
};

function explain(node) {
  const cycles = data.cycles.of_node[node].filter((cycle) => cycle >= 0).map((cycle, order) => cycleOf(cycle, node, order));
  const total = data.cycles.cycle_count.toLocaleString("en");
  const why = cycles.length
    ? `WCycle is the weight of all basic cycles through a node, divided by the ${total} that the network has.`
    : "It lies on no basic cycle, so its WCycle is 0.";
  const gaps = data.is_whole || !cycles.length ? "" : " Dots stand for nodes that are not drawn or not listed.";
  byId("details").replaceChildren(
    ...factsOf(node), element("h3", "Its heaviest cycles"), element("ol", ...cycles.map(({ item }) => item)), element("p", why, gaps),
  );
  const ring = dots([node], { size: dot + 14, symbol: "circle-open", color: "#000", line: { width: 2 } }, "skip");
  return Plotly.react(plot, [...behind, ...cycles.map(({ trace }) => trace), ...inFront, ring], layout, config);
}

async function goTo(node) {
  await explain(node);
  const around = (middle, [low, high]) => [middle - (high - low) / 2, middle + (high - low) / 2];
  const isInView = (value, [low, high]) => low < value && value < high;
  const [across, upwards] = [plot.layout.xaxis.range, plot.layout.yaxis.range];
  if (!isInView(xs[node], across) || !isInView(ys[node], upwards)) {
    Plotly.relayout(plot, { "xaxis.range": around(xs[node], across), "yaxis.range": around(ys[node], upwards) });
  }
}

function matches() {
  const wanted = byId("search").value.trim().toLowerCase();
  const isExact = (node) => [data.ids[node], data.names[node]].some((text) => text.toLowerCase() === wanted);
  const found = wanted ? all.filter((node) => titleOf(node).toLowerCase().includes(wanted)) : [];
  return [...found.filter(isExact), ...found.filter((node) => !isExact(node))];
}

byId("darkest").textContent = `${Math.round(100 * darkest)}%`;
byId("search").oninput = (event) => {
  const found = matches(), items = found.slice(0, MOST_MATCHES).map((node) => element("li", link(node)));
  if (found.length > MOST_MATCHES) items.push(element("li", `and ${found.length - MOST_MATCHES} more`));
  const none = element("p", data.is_whole ? "No node matches." : "None of the drawn nodes matches.");
  byId("matches").replaceChildren(found.length || !event.target.value.trim() ? element("ul", ...items) : none);
};
byId("search").onkeydown = (event) => {
  if (event.key === "Enter") matches().slice(0, 1).forEach(goTo);
};

Plotly.newPlot(plot, [...behind, ...inFront], layout, config).then(() => {
  const tip = byId("tip");
  plot.on("plotly_click", ({ points }) => explain(points[0].customdata));
  plot.on("plotly_unhover", () => (tip.hidden = true));
  plot.on("plotly_hover", ({ points, event }) => {
    tip.replaceChildren(...factsOf(points[0].customdata));
    tip.hidden = false;
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth))}px`;
    tip.style.top = `${Math.max(0, Math.min(event.clientY + 14, innerHeight - tip.offsetHeight))}px`;
  });
  document.body.dataset.ready = "true";
});
