// Code under test runs as it does in Kindred's own processes, which is also quickest.
import { enableRelaxedSimd, tuneOptimiser } from '../../src/engine/workers/v8-flags.ts';

enableRelaxedSimd();
tuneOptimiser();
