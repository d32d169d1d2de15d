import type { Finding } from '../../../model/finding';
import type { PestCheckContext } from './context';

/** Pest refuses the file even if the parameters have defaults, or the test is skipped. */
export function pestProviderMissing({ tests, file }: PestCheckContext): Finding[] {
  if (file.dropped !== undefined) return [];
  return tests.flatMap(({ parameters, chain, hasDataSets, isUncertain, titlePlace }): Finding[] => {
    if (parameters.length === 0 || hasDataSets || isUncertain || !chain || chain.includes('depends')) return [];
    const names = parameters.map(({ name }) => `$${name}`).join(', ');
    const message = `No dataset or dependency supplies ${names}, so Pest stops.`;
    return [{ code: 'provider-missing', severity: 'error', place: titlePlace, message }];
  });
}
