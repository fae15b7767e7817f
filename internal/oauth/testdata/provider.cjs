// Runs npm's oidc-provider behind the test's TLS front, and prints its port.
// Arguments: the package's folder, the issuer, and the API to set up as a resource server, if any.
const [folder, issuer, api] = process.argv.slice(2);
console.info = console.warn; // its notices would mix with the port

import(require('node:url').pathToFileURL(`${folder}/lib/index.js`)).then(({ Provider, errors }) => {
  const features = { registration: { enabled: true }, deviceFlow: { enabled: true } };
  if (api) {
    features.resourceIndicators = {
      enabled: true,
      getResourceServerInfo(ctx, resource) {
        if (resource !== api) throw new errors.InvalidTarget();
        return { scope: 'password:change payments:write', audience: api, accessTokenFormat: 'jwt' };
      },
    };
  }
  const provider = new Provider(issuer, { features });
  provider.proxy = true;
  const server = provider.listen(0, '127.0.0.1', () => console.log(server.address().port));
});
process.stdin.on('end', () => process.exit()).resume();
