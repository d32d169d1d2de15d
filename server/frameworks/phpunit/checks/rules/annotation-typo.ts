import type { Finding } from '../../../../model/finding';
import { replacing } from '../../../../php/writing';
import type { CheckContext } from '../context';
import { checkEachTag, effectOfIgnoring } from '../metadata-tags';

export function annotationTypo(context: CheckContext): Finding[] {
  return checkEachTag(context, (tagged, { annotation, meaning }) => {
    const loss = annotation && annotation.name !== meaning && effectOfIgnoring(context, tagged, meaning);
    if (!loss) return undefined;
    const { start } = annotation.span;
    const place = context.file.source.place({ start, end: start + 1 + annotation.name.length });
    return {
      code: 'annotation-typo',
      severity: loss.severity,
      place,
      message: `PHPUnit does not know @${annotation.name}, so ${loss.consequence}. Did you mean @${meaning}?`,
      fixes: () => [{ title: `Change to @${meaning}`, edits: [replacing(place, `@${meaning}`)] }],
    };
  });
}
