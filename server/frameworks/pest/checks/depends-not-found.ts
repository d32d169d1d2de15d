import { didYouMean } from '../../../base/text/suggest';
import type { Finding } from '../../../model/finding';
import { suggesting } from '../../../model/suggestion';
import { inQuotesAt } from '../../../php/syntax/literals';
import { methodPart } from '../labels';
import type { PestCheckContext } from './context';

/** Pest looks for the title in the same `describe` block. Pest 1 also accepts `Class::title`. */
export function pestDependsNotFound({ tests, file, rules }: PestCheckContext): Finding[] {
  if (!file.intact || tests.some(({ title }) => title === undefined)) return [];
  const keyOf = (title: string): string => (rules.generatesMethods ? methodPart(title) : title);
  const titles = new Set(tests.map(({ name }) => keyOf(name)));
  return tests.flatMap((test) => {
    const { dependsOn, prefix = '' } = test;
    const neighbours = (): string[] =>
      tests.flatMap((other) => (other !== test && other.prefix === prefix ? other.name.slice(prefix.length) : []));
    return dependsOn
      .filter(({ name }) => !titles.has(keyOf(prefix + name)) && !name.includes('::'))
      .map(({ name, place }): Finding => {
        const meant = neighbours().find((title) => title === `it ${name}`) ?? didYouMean(name, neighbours());
        const message = `No test here has the title "${name}", so this test never runs.`;
        return {
          code: 'depends-not-found',
          severity: 'error',
          ...suggesting(place, message, meant, meant && inQuotesAt(place, meant)),
        };
      });
  });
}
