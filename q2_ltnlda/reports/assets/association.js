"use strict";
// Each term's effects with their intervals, and the abundances behind them.

const SUBJECT = guessed("subject");

withFigure("effects", (figure) => figure.show(() => {
  const most = figure.plot.clientWidth < 900 || REPORT.interactions.length ? 2 : 3;
  const letters = lettersIn(figure, 0.9 / panelGrid(REPORT.terms.length, most, 1, 0).across, 330);
  const titles = REPORT.terms.map((term) => wrapped(plain(term.title), letters));
  const above = 15 * Math.max(...titles.map((text) => text.split("<br>").length));
  const { panels, layout } = panelGrid(REPORT.terms.length, most, 30 * EACH.length + 70 + above, 70 + above);
  layout.margin.t += above;
  layout.height += above;
  const traces = REPORT.terms.map((term, at) => {
    const { x, y, xaxis, yaxis, isFirst } = panels[at];
    const rows = REPORT.effects.filter((row) => row.term === term.name).slice(0, -1);
    const ticktext = SUBCOMMUNITIES.map((each) => titleOf(each, 34) + (each.kind === "local" ? " (local)" : ""));
    layout[`xaxis${suffix(at)}`] = axis("Percentage points", { domain: x, anchor: yaxis, zeroline: true, zerolinecolor: INK, rangemode: "tozero", nticks: 5, tickangle: 0 });
    layout[`yaxis${suffix(at)}`] = axis("", { domain: y, anchor: xaxis, tickvals: EACH, ticktext, showticklabels: isFirst, range: [EACH.length - 0.5, -0.5], showline: false });
    layout.annotations.push(panelTitle(titles[at], x[0], y[1]));
    return {
      x: rows.map((row) => row.effect), y: EACH, xaxis, yaxis, mode: "markers", hoverinfo: "text",
      hovertext: rows.map((row) => `${[row.effect, row.lower, row.upper].map((value) => value.toPrecision(3)).join(", ")}; q = ${row.q.toPrecision(2)}`),
      error_x: { array: rows.map((row) => row.upper - row.effect), color: "#535c66", thickness: 1.5, width: 0 },
      marker: {
        size: 11, color: rows.map((row, k) => (row.q <= REPORT.significant ? SUBCOMMUNITIES[k].colour : "#fff")),
        line: { width: 2, color: SUBCOMMUNITIES.map((each) => each.colour) },
      },
    };
  });
  return { traces, layout, rows: () => [Object.keys(REPORT.effects[0]), ...REPORT.effects.map(Object.values)] };
}));

// A subject's samples within a group make one point, since the subject is the unit of evidence.
function boxTraces(column, share, colour) {
  const points = groupsOf(column).flatMap((group, x) => {
    const owners = new Map();
    for (const sample of group.samples) {
      const owner = SUBJECT ? SUBJECT.values[sample] : REPORT.samples[sample];
      owners.set(owner, [...(owners.get(owner) ?? []), sample]);
    }
    return [...owners].map(([owner, samples]) => ({ x, y: meanOf(samples, share), text: plain(clip(owner, 60)) }));
  });
  const [x, y, hovertext] = ["x", "y", "text"].map((key) => points.map((point) => point[key]));
  const look = { line: { color: INK, width: 1 }, fillcolor: translucent(colour, 0.55), marker: { color: INK, size: 3, opacity: 0.6 } };
  return [{ type: "box", x, y, hovertext, hoverinfo: "y+text", boxpoints: "all", boxmean: true, pointpos: 0, jitter: 0.6, ...look }];
}

function curveTraces(column, share, colour) {
  const x = (sample) => column.values[sample];
  const all = range(REPORT.samples.length);
  const courses = SUBJECT ? groupsOf(SUBJECT).map((each) => each.samples.sort((a, b) => x(a) - x(b))) : [all];
  const joined = (value) => courses.flatMap((course) => [...course.map(value), null]);
  const look = { line: { color: translucent(colour, 0.45), width: 0.7 }, marker: { color: translucent(colour, 0.6), size: SUBJECT ? 2 : 5 } };
  return [
    { x: joined(x), y: joined(share), mode: SUBJECT ? "lines+markers" : "markers", hovertext: joined((sample) => sampleTip(sample, [column, SUBJECT])), hoverinfo: "text+y", ...look },
    { ...trend(all, x, share), mode: "lines", line: { color: INK, width: 2.5 }, hoverinfo: "skip" },
  ];
}

withFigure("behind", (figure) => {
  const chosen = figure.menu("Column", columnOptions(COLUMNS.filter((column) => column !== SUBJECT)));
  figure.show(() => {
    const column = chosen.value;
    const { panels, layout, ticks } = subcommunityPanels(figure, 280, column.numeric ? null : column.labels);
    const traces = EACH.flatMap((k) => {
      const { x, y, xaxis, yaxis, isFirst } = panels[k];
      layout[`xaxis${suffix(k)}`] = axis(column.numeric ? plain(column.title) : "", { domain: x, anchor: yaxis, showgrid: false, ...ticks });
      layout[`yaxis${suffix(k)}`] = axis(isFirst ? "Share of sample" : "", { domain: y, anchor: xaxis, tickformat: ".0%", rangemode: "tozero" });
      const own = (column.numeric ? curveTraces : boxTraces)(column, (sample) => REPORT.abundance[k][sample], SUBCOMMUNITIES[k].colour);
      return own.map((trace) => ({ ...trace, xaxis, yaxis }));
    });
    const ofNumbers = `${SUBJECT ? "Each thin line is a subject" : "Each dot is a sample"}, and the black line is the mean.`;
    const ofGroups = `Each dot is a ${SUBJECT ? "subject's mean" : "sample"}. A box holds the middle half, and its dashed line is the mean.`;
    const row = (sample) => [...sampleCells(sample, COLUMNS), ...EACH.map((k) => REPORT.abundance[k][sample])];
    return {
      traces, layout, note: column.numeric ? ofNumbers : ofGroups,
      rows: () => [[...sampleHeadings(COLUMNS), ...SUBCOMMUNITIES.map((each) => each.id)], ...range(REPORT.samples.length).map(row)],
    };
  });
});
