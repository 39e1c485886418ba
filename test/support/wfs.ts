/**
 * A habit that makes the archive server a WFS 2. It gives `most` features at a time. A terse one, like MapServer,
 * tells their number only when asked for hits.
 */
export const wfs =
  (layers, { most = Infinity, pages = true, isTerse = false, format = "application/json" } = {}) =>
  ({ query }) => {
    const asked = new URLSearchParams(query.toLowerCase());
    if (asked.get("request") === "getcapabilities") {
      const types = Object.keys(layers).map(
        (name) => `<wfs:FeatureType><wfs:Name>${name}</wfs:Name></wfs:FeatureType>`,
      );
      return { status: 200, body: `<wfs:WFS_Capabilities>${types.join("")}</wfs:WFS_Capabilities>` };
    }
    const all = layers[asked.get("typenames")];
    if (asked.get("resulttype") === "hits")
      return { status: 200, body: `<wfs:FeatureCollection numberMatched="${all.length}" numberReturned="0"/>` };
    if (asked.get("outputformat") !== format)
      return { status: 400, body: "<ows:ExceptionText>Not a permitted output format</ows:ExceptionText>" };
    const start = pages ? Number(asked.get("startindex")) : 0;
    const features = all.slice(start, start + Math.min(most, Number(asked.get("count") ?? Infinity)));
    return {
      status: 200,
      body: JSON.stringify({ type: "FeatureCollection", features, ...(!isTerse && { numberMatched: all.length }) }),
    };
  };
