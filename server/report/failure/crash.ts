// PHP and the runners print their own account of an error that ends PHP. A report tells of that error once, from its data.

import type { Outcome } from '../../model/result';

/** As PHPUnit, PHP itself and Collision write it. */
const accounts = [
  /^An error occurred inside PHPUnit\.[\s\S]*?(?:^#\d+ \{main\}$|(?![\s\S]))/gm,
  /^(?:PHP )?(?:Parse|Fatal) error: .*(?:\nStack trace:\n(?:#.*\n)+ +thrown in .*)?/gm,
  /^ +ParseError *$[\s\S]*/gm,
];

export function opensCrashAccount(text: string): boolean {
  return accounts.some((account) => text.search(account) >= 0);
}

/** What the project printed, without any account of the error that ended PHP. */
export function printedBesideCrash({ printed = '', fatal }: Pick<Outcome, 'printed' | 'fatal'>): string {
  return fatal ? accounts.reduce((text, account) => text.replace(account, ''), printed).trim() : printed;
}
