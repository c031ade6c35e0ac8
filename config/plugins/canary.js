// Sends the fetches of a request that has the header to the next release of a location.
// The header only chooses among the options' URLs. Never take a URL from a client.

/** @type {import("serger").PluginFactory<{ header?: string, urls: Record<string, string> }>} */
export default ({ header = "x-canary", urls }) => ({
  headers: [header],
  onFetch({ location }, { headers }) {
    if (headers[header.toLowerCase()] && Object.hasOwn(urls, location)) return { url: urls[location] };
  },
  // So that a shared cache never gives one client the other's reply.
  onResponse: () => ({ headers: { vary: header } }),
});
