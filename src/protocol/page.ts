/** The page runs its own bundle and nothing else. It connects only to `socket`, if there is one. */
export function contentPolicy(socket = "'none'"): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    'img-src data:',
    'font-src data:',
    `connect-src ${socket}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** Every file of the page, in dist/renderer, and its type. No other is ever served. */
export const PAGE_FILES: ReadonlyMap<string, { name: string; type: string }> = new Map([
  ['/', { name: 'index.html', type: 'text/html; charset=utf-8' }],
  ['/app.js', { name: 'app.js', type: 'text/javascript; charset=utf-8' }],
  ['/app.css', { name: 'app.css', type: 'text/css; charset=utf-8' }],
]);
