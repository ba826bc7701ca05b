export { takeAtom } from './pursuit';
