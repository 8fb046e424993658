"use strict";
// How far each subject has moved, what gave way to what, and who kept their members.

const MEASURES = { "from-baseline": "Changed since the baseline", moved: "Changed since the last visit", "from-donor": "Traced to the donor" };

withFigure("changes", (figure) => {
  const measure = figure.menu("Show", REPORT.measures.map((name) => [`${MEASURES[name].toLowerCase()} (${name})`, name]));
  const time = timeMenu(figure);
  figure.show(() => {
    const pointsOf = (subject) => time.value.of(subject).map((x, visit) => ({ x, y: subject.changes[measure.value][visit], subject, visit })).filter(({ y }) => y !== null);
    // A few subjects are told apart by colour, and many only by their group.
    const isFew = SUBJECTS.length <= 6 && REPORT.groups.length === 1;
    const sets = isFew ? SUBJECTS.map((subject, number) => ({ name: subject.name, colour: REPORT.palette[number], subjects: [subject] })) : REPORT.groups;
    const traces = sets.map(({ name, colour, subjects }) => {
      const points = subjects.flatMap((subject) => [...pointsOf(subject), null]);
      const tip = ({ subject, visit, y }) => `<b>${plain(clip(subject.name, 60))}</b>, ${plain(spelledTime(subject.times[visit]))}<br>${percent(y)}`;
      return {
        x: points.map((point) => point?.x ?? null), y: points.map((point) => point?.y ?? null), hovertext: points.map((point) => (point ? tip(point) : "")), hoverinfo: "text",
        mode: "lines+markers", name: plain(clip(name, 30)), showlegend: Boolean(name),
        line: { color: translucent(colour, SUBJECTS.length > 40 ? 0.3 : 0.7), width: isFew ? 1.8 : 1 }, marker: { color: colour, size: SUBJECTS.length > 40 ? 2 : 4 },
      };
    }).filter((trace) => trace.x.some((x) => x !== null));
    const [least, most] = extent(SUBJECTS.flatMap(time.value.of));
    const isSpelled = time.value.spelled === spelledTime && (TIME.firstDate || TIME.steps.length);
    const places = [...new Set(range(6).map((step) => Math.round(least + (step * (most - least)) / 5)))];
    const ticks = isSpelled ? { ticks: "outside", ticklen: 8, tickvals: places, ticktext: places.map((place) => plain(clip(spelledTime(place), 16))) } : {};
    return {
      traces,
      layout: { height: 380, xaxis: axis(plain(time.value.title), { showgrid: false, ...ticks }), yaxis: axis(MEASURES[measure.value], { tickformat: ".0%", rangemode: "tozero" }) },
      rows: () => [["subject", "group", "time", measure.value], ...SUBJECTS.flatMap((subject) => pointsOf(subject).map(({ visit, y }) => [subject.name, subject.group.name, spelledTime(subject.times[visit]), y]))],
    };
  });
});

// A band from each subcommunity that loses, on the left, to each that gains, on the right.
withFigure("flows", (figure) => figure.show(() => {
  const { flows } = REPORT;
  const sum = (values) => values.reduce((a, b) => a + b, 0);
  const sizes = [flows.map(sum), EACH.map((k) => sum(flows.map((row) => row[k])))];
  const total = sum(sizes[0]);
  // Each has room for its label, however little it moves.
  const gap = total / 16;
  const starts = sizes.map((side) => EACH.map((k) => sum(side.slice(0, k)) + k * gap));
  const filled = starts.map((side) => [...side]);
  const along = range(21).map((step) => step / 20);
  const bands = EACH.flatMap((from) => EACH.filter((to) => flows[from][to] > 0).map((to) => {
    const [size, left, right] = [flows[from][to], filled[0][from], filled[1][to]];
    filled[0][from] += size;
    filled[1][to] += size;
    const top = along.map((x) => left + (right - left) * x * x * (3 - 2 * x));
    return {
      x: [...along, ...[...along].reverse()], y: [...top, ...top.map((y) => y + size).reverse()], mode: "lines", fill: "toself", line: { width: 0 },
      fillcolor: translucent(SUBCOMMUNITIES[from].colour, 0.55), hoveron: "fills", hoverinfo: "text", text: `${from + 1} to ${to + 1}: ${percent(size)} of a sample`,
    };
  }));
  const ends = [0, 1].flatMap((side) => EACH.map((k) => ({ side, k, top: starts[side][k], size: sizes[side][k] })));
  const labelOf = ({ side, k, size }) => `${titleOf(SUBCOMMUNITIES[k], 24, true)}: ${side ? "gains" : "loses"} ${(100 * size).toFixed(1)}%`;
  const margin = Math.min(24 + Math.max(...ends.map((end) => widthOf(labelOf(end)))), figure.plot.clientWidth * 0.42);
  return {
    traces: bands,
    layout: {
      height: 290 + 18 * EACH.length, showlegend: false, margin: { l: margin, r: margin, t: 14, b: 14 },
      xaxis: { range: [-0.03, 1.03], visible: false, fixedrange: true }, yaxis: { range: [total + (EACH.length - 1) * gap, 0], visible: false, fixedrange: true },
      shapes: ends.map(({ side, k, top, size }) => ({ type: "rect", x0: side ? 1 : -0.03, x1: side ? 1.03 : 0, y0: top, y1: top + size, fillcolor: SUBCOMMUNITIES[k].colour, line: { width: 0 } })),
      annotations: ends.map((end) => ({ text: labelOf(end), xref: "paper", x: end.side, y: end.top + end.size / 2, xanchor: end.side ? "left" : "right", showarrow: false })),
    },
    rows: () => [["from", "to", "share"], ...EACH.flatMap((from) => EACH.filter((to) => to !== from).map((to) => [SUBCOMMUNITIES[from].id, SUBCOMMUNITIES[to].id, flows[from][to]]))],
  };
}));

withFigure("kept", (figure) => figure.show(() => {
  const rows = REPORT.kept.filter((row) => row.compared);
  const cardOf = (row) => SUBCOMMUNITIES.find(({ id }) => id === row.subcommunity);
  const dots = (name, key, marker) => ({ x: rows.map((row) => row[key]), y: range(rows.length), mode: "markers", name, marker: { size: 12, ...marker }, hoverinfo: "x+name" });
  const links = rows.map((row, place) => [[row.strangers ?? row.own, place], [row.own, place]]);
  return {
    traces: [linesThrough(links, { color: "#8a939c", width: 2 }), dots("Strangers", "strangers", { color: "#fff", line: { color: INK, width: 1.5 } }), dots("The same subject", "own", { color: "#0072B2" })],
    layout: {
      height: 120 + 30 * rows.length, margin: { l: 60, r: 24, t: 34, b: 44 }, legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
      xaxis: axis("Share of its members in common", { range: [-0.02, 1.02], tickformat: ".0%" }),
      yaxis: axis("", { tickvals: range(rows.length), ticktext: rows.map((row) => `${titleOf(cardOf(row), 30, true)} (n = ${row.compared})`), range: [rows.length - 0.5, -0.5], showline: false, ticksuffix: " " }),
    },
    rows: () => [["subcommunity", "subjects", "own", "strangers"], ...rows.map((row) => [row.subcommunity, row.compared, row.own, row.strangers])],
  };
}));
