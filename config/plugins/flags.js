// Turns on the labels of @override(label:) that a flag service names, as in { "new-reviews": true }.
// It asks in the background, so no request waits for it. While the service is down, its last answer holds.

/** @type {import("serger").PluginFactory<{ url: string, everyMs?: number }>} */
export default ({ url, everyMs = 10_000 }) => {
  let flags = {};
  let timer;
  async function refresh() {
    try {
      const response = await fetch(url, { signal: AbortSignal.timeout(2000) });
      if (!response.ok) throw new Error(`status ${response.status}`);
      flags = { ...(await response.json()) };
    } catch (error) {
      console.error(`The flags could not be read: ${error.message}`);
    }
  }
  return {
    async onStart() {
      await refresh();
      timer = setInterval(refresh, everyMs);
    },
    onStop: () => clearInterval(timer),
    onOperation: ({ labels }) => ({ labels: labels.filter((label) => flags[label] === true) }),
  };
};
