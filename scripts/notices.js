import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './prepare.js';

export const NOTICES = 'THIRD-PARTY-NOTICES.txt';

/** Its standard library is compiled into the kernels. */
const COMPILER = 'node_modules/assemblyscript';

/** The notices of the packages whose code or fonts are among `files`, and so inside dist/. */
export function bundledNotices(files) {
  const folders = files.flatMap(
    (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  const preface = "Kindred includes the following work of others, under its authors' terms.\n";
  return preface + [...new Set([COMPILER, ...folders])].sort().map(noticeOf).join('');
}

/** All that a package says of its terms. */
export function noticeOf(folder) {
  const read = (name) =>
    existsSync(join(root, folder, name)) ? readFileSync(join(root, folder, name), 'utf8') : '';
  const { name, version, license, repository } = JSON.parse(read('package.json'));
  const terms = readdirSync(join(root, folder))
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map(read);
  // sharp's binaries list the libraries inside them here.
  const libraries = /^## Licensing\s[^]*/m.exec(read('README.md'))?.[0];
  const parts = [
    repository && `Source: ${repository.url ?? repository}`,
    ...terms,
    libraries && `${libraries}\n${read('versions.json')}`,
  ];
  return section(`${name} ${version} (${license})`, parts.filter(Boolean).join('\n\n'));
}

export function section(title, text) {
  return `\n${'='.repeat(80)}\n${title}\n\n${text.trim()}\n`;
}
