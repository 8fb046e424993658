"use strict";
// A minor subcommunity's members across the samples, so that the eye can confirm it.

withFigure("minor", (figure) => {
  const chosen = figure.menu("Minor subcommunity", REPORT.minor.map((minor) => [spaced(clip(minor.title, 70)), minor]));
  figure.show(() => {
    const { names, members, samples, shares } = chosen.value;
    const logs = shares.map((row) => row.map((share) => (share > 0 ? Math.log10(share) : null)));
    const present = logs.flat().filter((value) => value !== null);
    const [least, most] = [Math.floor(Math.min(...present)), Math.ceil(Math.max(...present))];
    const powers = range(most - least + 1).map((step) => least + step);
    const colorbar = { title: { text: "Share" }, thickness: 12, tickvals: powers, ticktext: powers.map((power) => `${Number((100 * 10 ** power).toPrecision(1))}%`) };
    const hovertext = shares.map((row, member) => row.map((share, at) => `${sampleTip(samples[at], [])}<br>${taxon(names[member])}: ${percent(share)}`));
    const notes = [
      samples.length < REPORT.samples.length ? `${samples.length} of the samples are drawn, evenly along this order.` : "",
      names.length < members ? `These are the ${names.length} members that go best with the rest, of ${members}.` : "",
    ];
    return {
      traces: [{ type: "heatmap", z: logs, zmin: least, zmax: most, colorscale: [[0, "#E3DDF0"], [1, "#2A0F5E"]], ygap: 2, colorbar, hovertext, hoverinfo: "text", hoverongaps: false }],
      layout: {
        height: Math.max(30 * names.length, 150) + 80,
        xaxis: axis(`Samples, from the least ${taxon(names[0], 40, true)} to the most`, { tickvals: [], showgrid: false }),
        yaxis: axis("", { tickvals: range(names.length), ticktext: names.map((name) => taxon(clip(name, 44), 30, true)), autorange: "reversed", showgrid: false, showline: false, ticksuffix: " " }),
      },
      note: notes.join(" ").trim(),
      rows: () => [["sample-id", ...names], ...samples.map((sample, at) => [REPORT.samples[sample], ...shares.map((row) => row[at])])],
    };
  });
});
