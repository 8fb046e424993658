"use strict";
// A small stacked panel for each subject along time, under its group.

const TIME = REPORT.time;
const SUBJECTS = REPORT.groups.flatMap((group) => group.subjects.map((subject) => ({ ...subject, group })));
const PANELS_ON_PAGE = 60;
const PANEL_GAP = 14;

function spelledTime(time) {
  if (TIME.steps.length) return TIME.steps[time] ?? "";
  if (TIME.firstDate) return new Date(Date.parse(`${TIME.firstDate}Z`) + time * 864e5).toISOString().slice(0, 10);
  return String(Number(time.toPrecision(6)));
}

// Subjects who began on different dates are compared best from their own starts.
function timeMenu(figure) {
  const asGiven = { title: TIME.name, of: (subject) => subject.times, spelled: spelledTime, baseline: TIME.baseline };
  const fromStart = {
    title: `${TIME.firstDate ? "Days" : TIME.name} since the first visit`,
    of: (subject) => subject.times.map((time) => time - subject.times[0]),
    spelled: (time) => String(Number(time.toPrecision(6))),
    baseline: null,
  };
  const options = [["as given", asGiven], ...(TIME.steps.length ? [] : [["since the first visit", fromStart]])];
  return figure.menu("Time", options, TIME.firstDate && TIME.baseline === null ? fromStart : asGiven);
}

const extent = (values) => [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));

// Place the panels in pixels, from the top left. Each group starts a row.
function placePanels(subjects, width) {
  const groups = [...new Set(subjects.map((subject) => subject.group))].map((group) => ({ group, own: subjects.filter((subject) => subject.group === group) }));
  const isCrowded = subjects.length > PANELS_ON_PAGE;
  const largest = Math.max(...groups.map(({ own }) => own.length));
  const across = isCrowded ? 20 : Math.min(largest, subjects.length <= 4 ? 2 : Math.floor(width / 135));
  const [height, title, gap] = isCrowded ? [26, 4, 4] : [subjects.length <= 4 ? 150 : 62, 24, PANEL_GAP];
  const step = (width + gap) / across;
  const [panels, headings] = [[], []];
  let top = 0;
  for (const { group, own } of groups) {
    if (group.name) headings.push({ name: group.name, y: (top += 20) });
    own.forEach((subject, place) => {
      const y = top + title + Math.floor(place / across) * (height + title);
      panels.push({ subject, x: (place % across) * step, y, width: step - gap, height, isLowest: place + across >= own.length });
    });
    top += Math.ceil(own.length / across) * (height + title) + 24;
  }
  return { panels, headings, height: top, isCrowded };
}

function stackedAreas(panels, xOf) {
  const level = panels.map(({ subject }) => subject.times.map(() => 0));
  return EACH.map((k) => {
    const [x, y] = [[], []];
    panels.forEach((panel, number) => {
      const below = level[number];
      const above = (level[number] = below.map((share, visit) => share + panel.subject.shares[k][visit]));
      let places = xOf(panel);
      // One visit has no width of its own.
      const visits = places.length === 1 ? [0, 0] : range(places.length);
      if (places.length === 1) places = [Math.max(places[0] - 3, panel.x), Math.min(places[0] + 3, panel.x + panel.width)];
      const yOf = (shares) => visits.map((visit) => panel.y + panel.height * (1 - shares[visit]));
      x.push(...places, ...[...places].reverse(), null);
      y.push(...yOf(above), ...yOf(below).reverse(), null);
    });
    return { x, y, mode: "lines", fill: "toself", fillcolor: SUBCOMMUNITIES[k].colour, line: { width: 0 }, name: titleOf(SUBCOMMUNITIES[k], 40, true), hoverinfo: "skip" };
  });
}

function linesThrough(segments, line) {
  const joined = (axisAt) => segments.flatMap((points) => [...points.map((point) => point[axisAt]), null]);
  return { x: joined(0), y: joined(1), mode: "lines", line, showlegend: false, hoverinfo: "skip" };
}

function visitMarks(panels, xOf) {
  const visits = panels.flatMap((panel) => xOf(panel).map((x, visit) => ({ x, visit, panel })));
  const tip = ({ panel: { subject }, visit }) => [
    `<b>${plain(clip(subject.name, 60))}</b>, ${plain(spelledTime(subject.times[visit]))}`,
    ...EACH.map((k) => `${titleOf(SUBCOMMUNITIES[k])}: ${percent(subject.shares[k][visit])}`),
  ].join("<br>");
  return {
    x: visits.map(({ x }) => x), y: visits.map(({ panel }) => panel.y + panel.height + 2), hovertext: visits.map(tip), hoverinfo: "text",
    mode: "markers", marker: { symbol: "line-ns-open", size: 3, color: INK }, showlegend: false,
  };
}

withFigure("subjects", (figure) => {
  const pages = range(Math.ceil(SUBJECTS.length / PANELS_ON_PAGE)).map((page) => {
    const first = page * PANELS_ON_PAGE;
    const subjects = SUBJECTS.slice(first, first + PANELS_ON_PAGE);
    return [`${first + 1} to ${first + subjects.length}`, subjects];
  });
  const shown = figure.menu("Subjects", [["all", SUBJECTS], ...(pages.length > 1 ? pages : [])]);
  const time = timeMenu(figure);
  figure.show(({ isForPrint }) => {
    const width = isForPrint ? 1000 : figure.plot.clientWidth;
    const { panels, headings, height, isCrowded } = placePanels(shown.value, width - 20);
    const [least, most] = extent(shown.value.flatMap(time.value.of));
    const placeOf = (panel, when) => panel.x + (panel.width * (when - least)) / (most - least || 1);
    const xOf = (panel) => time.value.of(panel.subject).map((when) => placeOf(panel, when));
    const frames = panels.map(({ x, y, width: across, height: down }) => [[x, y], [x + across, y], [x + across, y + down], [x, y + down], [x, y]]);
    const { baseline } = time.value;
    const hasLine = baseline !== null && baseline >= least && baseline < most;
    const baselines = hasLine ? panels.map((panel) => [0, panel.height].map((down) => [placeOf(panel, baseline), panel.y + down])) : [];

    const label = (text, x, y, more) => ({ text, x, y, showarrow: false, xanchor: "left", yanchor: "bottom", borderpad: 0, font: { size: 11 }, ...more });
    const ends = [least, most].map((when) => plain(clip(time.value.spelled(when), 12)));
    const endsFit = widthOf(ends.join("  ")) < panels[0].width;
    const annotations = [
      ...headings.map(({ name, y }) => label(`<b>${plain(clip(name, 80))}</b>`, 0, y, { font: { size: 13 } })),
      ...(isCrowded ? [] : panels.map((panel) => label(plain(clip(panel.subject.name, Math.floor(panel.width / 7))), panel.x, panel.y - 1))),
      ...panels.filter((panel) => panel.isLowest && endsFit).flatMap((panel) => ends.map((text, side) => label(text, panel.x + side * panel.width, panel.y + panel.height + 6, { yanchor: "top", xanchor: side ? "right" : "left", font: { size: 10, color: "#535c66" } }))),
    ];
    const about = [
      `Each panel runs from ${time.value.spelled(least)} to ${time.value.spelled(most)} (${time.value.title}), and from 0 to 100% of the sample. Visits are ${isCrowded ? "" : "ticked, and "}joined by straight lines.`,
      hasLine ? "The dotted line ends the baseline." : "",
    ].join(" ").trim();
    const areas = stackedAreas(panels, xOf);
    const keyRows = Math.ceil(EACH.length / Math.max(Math.floor((width - 20) / (60 + Math.max(...areas.map((area) => widthOf(area.name))))), 1));
    const [above, below] = [22 * keyRows + 14, isForPrint ? 44 : 4];
    if (isForPrint) annotations.push(label(wrapped(plain(`Microbial subcommunities in each subject. ${about}`), 160), 0, height, { yanchor: "top", align: "left" }));
    return {
      traces: [...areas, linesThrough(frames, { width: 0.6, color: "#8a939c" }), linesThrough(baselines, { width: 1.2, color: INK, dash: "dot" }), ...(isCrowded ? [] : [visitMarks(panels, xOf)])],
      layout: {
        width, height: height + above + below, annotations, margin: { l: 8, r: 8, t: above, b: below, autoexpand: false },
        xaxis: { range: [-2, width - 18], visible: false, fixedrange: true }, yaxis: { range: [height, 0], visible: false, fixedrange: true },
        legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal", itemclick: false, itemdoubleclick: false },
      },
      note: `${about}${isCrowded ? " Choose fewer subjects to see their names." : ""}`,
      rows: () => [
        ["subject", "group", "time", ...SUBCOMMUNITIES.map(({ id }) => id)],
        ...shown.value.flatMap((subject) => subject.times.map((when, visit) => [subject.name, subject.group.name, spelledTime(when), ...EACH.map((k) => subject.shares[k][visit])])),
      ],
    };
  });
});
