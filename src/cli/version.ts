import { version } from '../../package.json';

/** On every JSON report: the version of Kindred, and that of the report's own format. */
export const STAMP = { version, reportVersion: 1 } as const;
