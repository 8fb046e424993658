"use strict";
// A subcommunity's leading taxa: their average shares and the centroid, over the spread between samples.

{
  const [RED, BLUE] = ["#D55E00", "#0072B2"];
  const figure = new Figure("composition");
  const subcommunity = figure.menu("Subcommunity", subcommunityOptions);
  const rank = figure.menu("Rank", REPORT.ranks.map((name, at) => [name, at]));
  const order = figure.menu("Order by", [["share", 0], ["how distinctive", 1]]);
  const count = figure.menu("Show", [5, 10, 15, 25].map((number) => [String(number), number]), 10);

  figure.show(() => {
    const taxa = REPORT.composition[subcommunity.value][rank.value];
    const shown = taxa.orders[order.value].slice(0, count.value);
    const pick = (values) => shown.map((at) => values[at]);
    const y = range(shown.length);
    const traces = [];
    if (taxa.spread) {
      const [lowerfence, q1, median, q3, upperfence] = taxa.spread.map(pick);
      const look = { line: { color: BLUE, width: 1.2 }, fillcolor: translucent(BLUE, 0.2), width: 0.6, hoverinfo: "x" };
      traces.push({ type: "box", orientation: "h", y, lowerfence, q1, median, q3, upperfence, name: "Between samples", ...look });
    }
    if (EACH.length > 1) {
      const marker = { symbol: "circle-open", color: "#535c66", size: 7 };
      traces.push({ x: pick(taxa.elsewhere), y, mode: "markers", marker, name: "Highest in another subcommunity", hoverinfo: "x" });
    }
    // An older model has intervals only of the centroid.
    const { members } = taxa;
    const withInterval = (middle, { lower, upper }, color) => ({
      error_x: { array: shown.map((at) => upper[at] - middle[at]), arrayminus: shown.map((at) => middle[at] - lower[at]), symmetric: false, color, thickness: 2, width: 0 },
      hovertext: shown.map((at) => `${plain(clip(taxa.keys[at], 120))}<br>${percent(middle[at])} (${percent(lower[at])} to ${percent(upper[at])})`),
      hoverinfo: "text",
    });
    const dots = (x, name, marker) => ({ x: pick(x), y, mode: "markers", name, marker, hoverinfo: "x" });
    if (taxa.showsCentroid) traces.push({ ...dots(taxa.typical, "Centroid", { symbol: "diamond", color: RED, size: 7 }), ...(members ? {} : withInterval(taxa.typical, taxa, RED)) });
    traces.push({ ...dots(taxa.share, "Share of its reads", { color: INK, size: 10 }), ...(members ? withInterval(taxa.share, members, INK) : {}) });
    const mark = (at) => (members && !members.certain[at] ? " (uncertain)" : "");
    const ofShare = members ? { "share-lower": members.lower, "share-upper": members.upper, certain: members.certain } : {};
    const { id, name, lead, isTaxon } = SUBCOMMUNITIES[subcommunity.value];
    const quantiles = taxa.spread ? [5, 25, 50, 75, 95].map((level) => `samples-${level}%`) : [];
    const values = [taxa.labels, taxa.keys, taxa.share, taxa.typical, taxa.lower, taxa.upper, taxa.elsewhere, ...(taxa.spread ?? []), ...Object.values(ofShare)];
    return {
      traces,
      layout: {
        height: 32 * shown.length + 130,
        xaxis: axis(`Share of ${plain(id)}${isTaxon ? ` (${lead} by ${taxon(name, 30)})` : ""}`, { tickformat: "~%", rangemode: "tozero" }),
        yaxis: axis("", { tickvals: y, ticktext: shown.map((at) => taxon(taxa.labels[at], 44) + mark(at)), range: [shown.length - 0.5, -0.5], showgrid: false }),
        showlegend: true,
        legend: { orientation: "h", x: 1, xanchor: "right", y: 1, yanchor: "bottom" },
      },
      note: [
        taxa.spread ? `The box holds half, and its whiskers 90%, of ${taxa.samples} samples that have ${id}.` : "",
        shown.some(mark) ? "An uncertain taxon could as well belong elsewhere." : "",
        rank.value && taxa.samples && !members ? "At this rank the interval adds up the features' intervals, so it errs on the wide side." : "",
        order.value ? "Distinctive taxa are both common here and rarer in every other subcommunity." : "",
      ].join(" "),
      rows: () => [
        ["subcommunity", "label", rank.value ? "lineage" : "feature-id", "share", "centroid", "lower", "upper", "highest-elsewhere", ...quantiles, ...Object.keys(ofShare)],
        ...shown.map((at) => [id, ...values.map((column) => column[at])]),
      ],
    };
  });
}
