"use strict";
// The tree, with each fork coloured by how much it varies between samples.

// Leaves lie along x, and a fork's height follows the size of its clade.
function placeNodes({ left, right, size }) {
  const nodes = left.length;
  const x = [...left.map(() => 0), ...range(nodes + 1)];
  const y = [...size.map((leaves) => Math.log2(leaves)), ...range(nodes + 1).fill(0)];
  for (let node = nodes - 1; node >= 0; node--) x[node] = (x[left[node]] + x[right[node]]) / 2;
  return { x, y };
}

if (REPORT.tree) {
  const tree = REPORT.tree;
  // Blue through yellow to red, which colour-blind readers can follow.
  const SCALE = ["#4575B4", "#74ADD1", "#E3C567", "#F4893D", "#D73027", "#8B0020"];
  const { x, y } = placeNodes(tree);
  const nodes = range(tree.left.length);
  const isUpper = (node) => Boolean(tree.isUpper[node]);
  const firstOf = (node) => (node < nodes.length ? tree.firstLeaf[node] : node - nodes.length);
  const side = (child) => taxon(tree.labels[firstOf(child)]) + (child < nodes.length ? ` and ${tree.size[child] - 1} more` : "");
  const forks = (some, name, color, width, showlegend) => {
    const path = (along) => some.flatMap((node) => [...along(node, tree.left[node], tree.right[node]), null]);
    const shape = { x: path((_, a, b) => [x[a], x[a], x[b], x[b]]), y: path((node, a, b) => [y[a], y[node], y[node], y[b]]) };
    return { ...shape, mode: "lines", line: { color, width }, name, showlegend, hoverinfo: "skip" };
  };

  const figure = new Figure("tree");
  const subcommunity = figure.menu("Subcommunity", subcommunityOptions);
  const WINDOW = 40;
  // Most of a large tree has too few reads to tell, so the menu has the stretches that say most.
  const MOST_WINDOWS = 30;
  const learntForks = range(Math.ceil(tree.ids.length / WINDOW)).map(() => 0);
  for (const node of nodes) {
    if (tree.variance.some((variances) => variances[node] !== null)) learntForks[Math.floor(tree.firstLeaf[node] / WINDOW)] += 1;
  }
  const fullest = range(learntForks.length).sort((a, b) => learntForks[b] - learntForks[a]).slice(0, MOST_WINDOWS);
  const windows = fullest.sort((a, b) => a - b).map((at) => [at * WINDOW, Math.min((at + 1) * WINDOW, tree.ids.length)]);
  const whole = [0, tree.ids.length];
  const tips = figure.menu("Tips", [["all", whole], ...(windows.length > 1 ? windows : []).map(([a, b]) => [`${a + 1}–${b}: ${shortened(spaced(tree.labels[a]))}`, [a, b]])]);

  figure.show(() => {
    const variance = tree.variance[subcommunity.value];
    const learnt = nodes.filter((node) => variance[node] !== null);
    const [least, most] = [-1, 3].map((power) => Math.log2(tree.priorVariance) + power * tree.doublingsPerTick);
    const level = (node) => Math.log2(variance[node]);
    const bin = (node) => Math.round(Math.min(Math.max((level(node) - least) / (most - least), 0), 1) * (SCALE.length - 1));
    const [first, end] = tips.value;
    const leaves = end - first <= WINDOW ? range(end - first).map((at) => first + at) : [];
    const thin = leaves.length ? 1.4 : 0.6;
    const ticks = range(5).map((step) => least + step * tree.doublingsPerTick);
    return {
      traces: [
        forks(nodes.filter((node) => !isUpper(node) && variance[node] === null), "Lower tree, too few reads", "#B9BFC6", thin, true),
        forks(nodes.filter(isUpper), "Upper tree", INK, thin, true),
        ...SCALE.map((colour, at) => forks(learnt.filter((node) => bin(node) === at), "", colour, 2 * thin, false)),
        {
          x: learnt.map((node) => x[node]), y: learnt.map((node) => y[node]), mode: "markers", showlegend: false, hoverinfo: "text",
          hovertext: learnt.map((node) => `Variance ${variance[node].toPrecision(3)}, between<br>${side(tree.left[node])}<br>${side(tree.right[node])}`),
          marker: {
            color: learnt.map(level), cmin: least, cmax: most, size: leaves.length ? 9 : 6,
            colorscale: SCALE.map((colour, at) => [at / (SCALE.length - 1), colour]),
            colorbar: { title: { text: "Variance", side: "right" }, thickness: 12, tickvals: ticks, ticktext: ticks.map((tick) => Number((2 ** tick).toPrecision(2))) },
          },
        },
      ],
      layout: {
        height: leaves.length ? 620 : 440,
        xaxis: axis(leaves.length ? "" : "Features, in the order of the tree's tips", {
          range: [first - 1, end], showgrid: false, showline: false, tickangle: -90, tickfont: { size: 10 },
          tickvals: leaves, ticktext: leaves.map((leaf) => taxon(tree.labels[leaf], 36, true)),
        }),
        yaxis: axis("Tips in clade", { tickvals: range(21), ticktext: range(21).map((power) => 2 ** power), showgrid: false, range: [0, y[0] * 1.03], fixedrange: true }),
        legend: { orientation: "h", y: 1, yanchor: "bottom" },
      },
      note: `${learnt.length} of the ${nodes.filter((node) => !isUpper(node)).length} forks in the lower tree have enough reads in ${SUBCOMMUNITIES[subcommunity.value].id}.`,
      rows: () => [
        ["subcommunity", "node", "part", "tips", "first-tip", "last-tip", "variance"],
        ...nodes.map((node) => [
          SUBCOMMUNITIES[subcommunity.value].id, node, isUpper(node) ? "upper" : "lower", tree.size[node],
          tree.ids[tree.firstLeaf[node]], tree.ids[tree.firstLeaf[node] + tree.size[node] - 1], variance[node],
        ]),
      ],
    };
  });
}
