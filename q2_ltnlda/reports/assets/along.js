"use strict";
// Abundance along a numeric column, per subject, over shading by a category.

const SHADES = ["#FFFFFF", "#F9D9A6", "#BFE0F5", "#E9C6DB", "#B8E3D4", "#D6D6D6", "#F7F1A1", "#C9C3E6"];

// Shade each stretch of one value, halfway to its neighbours. One that means "no" stays white,
// or else the first one met.
function shading(samples, x, column) {
  const meansNo = (value) => /^(no|n|none|false|control|untreated)$/i.test(value);
  const values = [...new Set(samples.map((sample) => column.values[sample]))].sort((a, b) => meansNo(b) - meansNo(a));
  const colour = (value) => SHADES[values.indexOf(value) ? 1 + ((values.indexOf(value) - 1) % (SHADES.length - 1)) : 0];
  const edge = (at) => (x(samples[Math.max(at - 1, 0)]) + x(samples[Math.min(at, samples.length - 1)])) / 2;
  const shapes = [];
  samples.forEach((sample, at) => {
    const value = column.values[sample];
    if (at === 0 || value !== column.values[samples[at - 1]]) {
      shapes.push({ type: "rect", yref: "paper", y0: 0, y1: 1, x0: edge(at), fillcolor: colour(value), opacity: 0.55, line: { width: 0 }, layer: "below" });
    }
    shapes.at(-1).x1 = edge(at + 1);
  });
  const legend = values.slice(0, 20).map((value) => legendEntry(plain(clip(String(value ?? NO_VALUE), 24)), translucent(colour(value), 0.55)));
  for (const entry of legend) entry.marker.line = { width: 1, color: "#8a939c" };
  return { shapes, legend };
}

function courseTraces(k, courses, undated, x, columns) {
  const { mean, lower, upper } = REPORT.abundance;
  const { colour } = SUBCOMMUNITIES[k];
  const common = { yaxis: `y${suffix(k)}`, showlegend: false };
  const tip = (sample) => `${sampleTip(sample, columns)}<br>${percent(mean[k][sample])} (${percent(lower[k][sample])} to ${percent(upper[k][sample])})`;
  const joined = (points) => courses.flatMap((course) => [...points(course), null]);
  const each = (value) => joined((course) => course.map(value));
  const around = (top, bottom) => joined((course) => [...course.map(top), ...course.map(bottom).reverse()]);
  const many = courses.length > 6;
  const average = { ...trend(courses.flat(), x, (at) => mean[k][at]), mode: "lines", line: { color: INK, width: 2.5 }, hoverinfo: "skip", ...common };
  const traces = [
    { x: around(x, x), y: around((at) => upper[k][at], (at) => lower[k][at]), mode: "lines", line: { width: 0 }, fill: "toself", fillcolor: translucent(colour, 0.3), hoverinfo: "skip", ...common },
    { x: each(x), y: each((at) => mean[k][at]), hovertext: each(tip), hoverinfo: "text", mode: many ? "lines" : "lines+markers", line: { color: many ? translucent(colour, 0.5) : colour, width: many ? 0.7 : 1.6 }, marker: { size: 4, color: INK }, ...common },
    { x: undated.map(x), y: undated.map((at) => mean[k][at]), hovertext: undated.map(tip), hoverinfo: "text", mode: "markers", marker: { color: colour, symbol: "x", size: 6 }, ...common },
  ];
  return many ? [...traces.slice(1), average] : traces;
}

withFigure("along", (figure) => {
  const numeric = COLUMNS.filter((column) => column.numeric && column.values.some((value) => value !== null));
  const along = figure.menu("Along", columnOptions(numeric), guessed("time"));
  const subjectOptions = () => {
    const all = groupsOf(subjects.value);
    const single = all.map((each) => [each.label, [each]]);
    return all.length > 6 ? [["(all)", all], ...single] : all.length > 1 ? [...single, ["(all)", all]] : single;
  };
  const subjects = figure.menu("Subjects in", optionalColumns(), guessed("subject"), () => subject.offer(subjectOptions()));
  const subject = figure.menu("Subject", subjectOptions());
  const categories = COLUMNS.filter((column) => !column.numeric);
  const site = figure.menu("A line for each", optionalColumns(categories), guessed("site"));
  const shade = figure.menu("Shade by", optionalColumns(categories), guessed("shade"));

  figure.show(() => {
    const { values, name } = along.value;
    const known = values.filter((value) => value !== null);
    const [least, most] = [Math.min, Math.max].map((pick) => known.reduce((a, b) => pick(a, b)));
    const aside = most + (most - least || 1) * 0.08;
    const x = (sample) => values[sample] ?? aside;
    const dated = (samples) => samples.filter((sample) => values[sample] !== null).sort((a, b) => x(a) - x(b));
    const samples = subject.value.flatMap((each) => each.samples);
    const undated = samples.filter((sample) => values[sample] === null);
    const sites = groupsOf(site.value).map((each) => new Set(each.samples));
    const courses = subject.value
      .flatMap((each) => sites.map((members) => dated(each.samples.filter((sample) => members.has(sample)))))
      .filter((course) => course.length);
    const columns = [along.value, subjects.value, site.value, shade.value];

    const shaded = shade.value && subject.value.length === 1 ? shading(dated(samples), x, shade.value) : { shapes: [], legend: [] };
    const layout = {
      height: 125 * EACH.length + 70,
      xaxis: axis(plain(along.value.title), { anchor: `y${suffix(EACH.length - 1)}`, showgrid: false }),
      shapes: shaded.shapes,
      showlegend: shaded.legend.length > 0,
      legend: { title: { text: shade.value ? plain(clip(shade.value.name, 32)) : "" }, itemclick: false, itemdoubleclick: false },
      annotations: EACH.map((k) => panelTitle(titleOf(SUBCOMMUNITIES[k]), 0, band(k, EACH.length, 0.2)[1])),
    };
    if (undated.length) layout.annotations.push({ text: NO_VALUE, x: aside, y: 1, yref: "paper", yanchor: "bottom", showarrow: false });
    for (const k of EACH) {
      layout[`yaxis${suffix(k)}`] = axis("Share", { nticks: 4, domain: band(k, EACH.length, 0.2), tickformat: ".0%", rangemode: "tozero" });
    }
    const { mean, lower, upper } = REPORT.abundance;
    const row = (sample) => EACH.map((k) => [...sampleCells(sample, columns), SUBCOMMUNITIES[k].id, mean[k][sample], lower[k][sample], upper[k][sample]]);
    return {
      traces: [...EACH.flatMap((k) => courseTraces(k, courses, undated, x, columns)).filter((trace) => trace.x.length), ...shaded.legend],
      layout,
      note: [
        courses.length > 6 ? "The black line is the mean of the samples." : "The band is the 95% interval.",
        undated.length ? `${undated.length} of these samples have no value for ${name}, and are the crosses at the right.` : "",
        shade.value && subject.value.length > 1 ? "Choose one subject to see the shading." : "",
      ].join(" "),
      rows: () => [[...sampleHeadings(columns), "subcommunity", "abundance", "lower", "upper"], ...samples.flatMap(row)],
    };
  });
});
