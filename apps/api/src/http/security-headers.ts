const OWN_HOST_ONLY =
  "default-src 'none'; script-src 'self'; font-src 'self'; " +
  "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/** Swagger UI has inline styles and icons, and writes HTML. */
export const DOCS_POLICY = `${OWN_HOST_ONLY}; connect-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:`;

/** The console gets its tokens from the sign-in provider, so it may ask that one other origin. */
export function consolePolicy(issuer?: string): string {
  const provider = issuer ? ` ${new URL(issuer).origin}` : '';
  return `${OWN_HOST_ONLY}; connect-src 'self'${provider}; style-src 'self'; img-src 'self'; require-trusted-types-for 'script'`;
}

/** On every answer. Only the passenger routes may add CORS headers, so no other origin reads the rest. */
export const SECURITY_HEADERS = {
  'content-security-policy': consolePolicy(),
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
} as const;
