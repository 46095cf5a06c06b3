import { nameOf } from "../paths.js";

const example = /[._-](?:example|sample|template|tmpl|tpl|dist)(?:\.|$)/;

/** Each pattern is tried on a folded path. Nothing lifts these. */
const secrets: { what: string; pattern: RegExp; evenExamples?: true }[] = [
  { what: "an environment file", pattern: /(?:^|\/)(?:\.env[^/]*|\.dev\.vars[^/]*|\.flaskenv)(?:\/|$)|\.env$/ },
  {
    what: "a key or a certificate",
    evenExamples: true,
    pattern:
      /\.(?:pem|key|p8|p12|pfx|pkcs12|jks|keystore|ppk|crt|cer|cert|der|gpg|pgp|kdbx|keytab|ovpn)(?:\.bak|\.old|~)?$|(?:^|\/)id_(?:rsa|dsa|ecdsa|ed25519)[^/]*$/,
  },
  { what: "in a folder of credentials", pattern: /(?:^|\/)\.(?:ssh|aws|azure|gnupg|kube|secrets)\// },
  {
    what: "a credential file",
    pattern:
      /(?:^|\/)(?:\.(?:npmrc|pypirc|netrc|git-credentials|htpasswd|pgpass|my\.cnf|dockercfg|s3cfg|boto|vault-token|secrets?)|_netrc|kubeconfig|\.docker\/config\.json|\.?credentials)$/,
  },
  {
    what: "a credential file",
    pattern:
      /(?:^|[/._-])(?:credentials?|secrets?)(?:\.[\w-]+)?\.(?:json|ya?ml|toml|ini|xml|csv|txt|properties|cfg|conf|enc)$|(?:^|\/)(?:service[_-]?account|client_secret|gha-creds-)[^/]*\.json$/,
  },
  { what: "Terraform's state or variables", pattern: /\.(?:tfstate(?:\.backup)?|tfvars(?:\.json)?)$/ },
];

/** What kind of secret a folded path names, if any. */
export function secretIn(folded: string): string | undefined {
  const name = nameOf(folded);
  // An example is made to be read, unless its folder is the secret.
  const isHarmless = (pattern: RegExp) => example.test(name) && !pattern.test(folded.slice(0, -name.length));
  return secrets.find(({ pattern, evenExamples }) => pattern.test(folded) && (evenExamples || !isHarmless(pattern)))
    ?.what;
}
