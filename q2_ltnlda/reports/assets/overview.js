"use strict";
// The study at a glance: subcommunities against the taxa that tell them apart, and a map of the samples.

const OVERVIEW_HEIGHT = 520;

withFigure("overview", (figure) => {
  const view = figure.menu("Taxa", REPORT.overview.map((each) => [each.rank, each]));
  figure.show(() => {
    const { labels, shares } = view.value;
    const inPercent = (share) => (share < 0.005 ? "" : String(Math.round(100 * share)));
    // Each column has its subcommunity's colour, and the root keeps small shares visible.
    const column = (k) => ({
      type: "heatmap", x0: k + 1, dx: 1, z: shares.map((row) => [Math.sqrt(row[k])]), zmin: 0, zmax: 1, xgap: 2, ygap: 1, showscale: false,
      colorscale: [[0, "#F8F9FA"], [1, translucent(SUBCOMMUNITIES[k].colour, 0.8)]],
      text: shares.map((row) => [inPercent(row[k])]), texttemplate: "%{text}", textfont: { color: INK, size: 11 }, hoverinfo: "text",
      hovertext: shares.map((row, at) => [`${taxon(labels[at])}<br>${percent(row[k])} of ${titleOf(SUBCOMMUNITIES[k])}`]),
    });
    return {
      traces: EACH.map(column),
      layout: {
        height: Math.max(OVERVIEW_HEIGHT, 17 * labels.length + 90),
        xaxis: axis("Subcommunity", { dtick: 1, tickangle: 0, side: "top", showgrid: false, showline: false, range: [0.5, EACH.length + 0.5] }),
        yaxis: axis("", { tickvals: range(labels.length), ticktext: labels.map((label) => taxon(label, 30, true)), autorange: "reversed", showgrid: false, showline: false }),
      },
      rows: () => [["taxon", ...SUBCOMMUNITIES.map((each) => each.id)], ...labels.map((label, at) => [label, ...shares[at]])],
    };
  });
});

withFigure("ordination", (figure) => {
  const leader = leaders(REPORT.abundance.mean);
  const byLeader = EACH.map((k) => ({ label: SUBCOMMUNITIES[k].title, samples: range(leader.length).filter((at) => leader[at] === k) }));
  const colouring = figure.menu("Colour by", [["main subcommunity", null], ...columnOptions(COLUMNS.filter((column) => column.labels.length <= REPORT.palette.length))]);
  const view = figure.menu("Layout", REPORT.ordination.map((each) => [each.name, each]));
  figure.show(() => {
    const [column, { pure, axes }] = [colouring.value, view.value];
    const samples = pure.map((places) => leader.map((_, at) => places.reduce((sum, place, k) => sum + place * REPORT.abundance.mean[k][at], 0)));
    const dots = (column ? groupsOf(column) : byLeader).map((group, at) => ({
      x: group.samples.map((sample) => samples[0][sample]), y: group.samples.map((sample) => samples[1][sample]), mode: "markers",
      name: plain(clip(group.label, 24)), hovertext: group.samples.map((sample) => sampleTip(sample, [column])), hoverinfo: "text",
      marker: { color: column ? REPORT.palette[at] : SUBCOMMUNITIES[at].colour, size: leader.length > 600 ? 4 : 7, opacity: 0.65 },
    }));
    // Just outside the ring, so that the numbers hide no sample.
    const [x, y] = pure.map((places) => places.map((place) => place * (axes ? 1 : 1.13)));
    const rings = {
      x, y, mode: "markers+text", text: EACH.map((k) => k + 1), showlegend: false, cliponaxis: false,
      hovertext: SUBCOMMUNITIES.map((each) => titleOf(each)), hoverinfo: "text",
      marker: { size: 22, color: "rgba(255,255,255,0.8)", line: { width: 2.5, color: SUBCOMMUNITIES.map((each) => each.colour) } },
    };
    const component = (at) => axis(axes?.[at], { showticklabels: false, showgrid: false, visible: Boolean(axes) });
    return {
      traces: [...dots, rings],
      layout: { height: OVERVIEW_HEIGHT, xaxis: component(0), yaxis: { ...component(1), scaleanchor: "x" }, showlegend: Boolean(column) },
      rows: () => [
        [...sampleHeadings([column]), "x", "y"],
        ...leader.map((_, sample) => [...sampleCells(sample, [column]), ...samples.map((values) => values[sample])]),
      ],
    };
  });
});
