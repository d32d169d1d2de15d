import type { Finding } from '../../../../model/finding';
import { rulesOf } from '../../detection';
import { isTestMethod } from '../../discovery';
import { type CheckContext, mildestSeverity } from '../context';
import { allProviderUses } from '../provider-uses';

export function providerIsTest(context: CheckContext): Finding[] {
  const { classes, project } = context;
  const tests = allProviderUses(context).filter(({ owner, method }) =>
    isTestMethod(method, rulesOf(project), classes.programFor(owner)),
  );
  return tests.flatMap(({ provided: { owner }, method, place }): Finding[] => {
    // Where PHPUnit has no warning for this, it still runs the provider as a test, and finds that test risky.
    const severity = mildestSeverity(
      context,
      (rules) => rules.providerIsTest ?? (owner?.isTestCase === 'yes' ? 'warning' : undefined),
    );
    const reason = method.name.startsWith('test') ? 'its name starts with "test"' : 'it is marked as one';
    const message = `PHPUnit also treats the data provider "${method.name}" as a test, because ${reason}.`;
    return severity ? [{ code: 'provider-is-test', severity, place, message }] : [];
  });
}
