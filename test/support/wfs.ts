/**
 * Returns a request interceptor that makes the archive server act as a WFS 2 server. `layers` maps names to features.
 * A reply holds at most `most` features. Without `pages`, the server ignores startIndex. With `isTerse`, the server
 * states the number of features only when it is asked for hits, as MapServer does.
 */
export const wfs =
  (layers, { most = Infinity, pages = true, isTerse = false, format = "application/json" } = {}) =>
  ({ query }) => {
    const parameters = new URLSearchParams(query.toLowerCase());
    if (parameters.get("request") === "getcapabilities") {
      const types = Object.keys(layers).map(
        (name) => `<wfs:FeatureType><wfs:Name>${name}</wfs:Name></wfs:FeatureType>`,
      );
      return { status: 200, body: `<wfs:WFS_Capabilities>${types.join("")}</wfs:WFS_Capabilities>` };
    }
    const layer = layers[parameters.get("typenames")];
    if (parameters.get("resulttype") === "hits")
      return { status: 200, body: `<wfs:FeatureCollection numberMatched="${layer.length}" numberReturned="0"/>` };
    if (parameters.get("outputformat") !== format)
      return { status: 400, body: "<ows:ExceptionText>Not a permitted output format</ows:ExceptionText>" };
    const start = pages ? Number(parameters.get("startindex")) : 0;
    const features = layer.slice(start, start + Math.min(most, Number(parameters.get("count") ?? Infinity)));
    return {
      status: 200,
      body: JSON.stringify({ type: "FeatureCollection", features, ...(!isTerse && { numberMatched: layer.length }) }),
    };
  };
