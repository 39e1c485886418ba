import fc from "fast-check";

fc.configureGlobal({ seed: 20261, numRuns: 150 });

// Tests make their own homes and servers, whatever the developer's shell has set.
for (const name of Object.keys(process.env)) {
  if (/^(TIDEGATE_|DATABASE_URL$|NETRC$|(https?|all|no)_proxy$)/i.test(name)) delete process.env[name];
}
