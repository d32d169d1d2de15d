// Completion and definition in mocks, and the checks in Pest and Laravel. `|` marks the cursor.

import { expect, test } from 'vitest';
import { diagnose } from '../../server/checks/diagnose';
import { completionsAt, definitionsAt } from '../../server/features/navigation';
import { mockedFiles } from '../support/cases/mocks';
import { inProcess } from '../support/in-process';

const file = 'tests/ATest.php';
const inClass = (code) => `<?php use App\\Mailer; use Mockery as m;
class ATest extends PHPUnit\\Framework\\TestCase {
  function testA() {
    ${code}
  }
  function setUp(): void { $this->mailer = $this->createMock('App\\Mailer'); }
  function outbox() { return $this->createMock(App\\Outbox::class); }
}`;
const inPest = (code) => `<?php use App\\Mailer;
beforeEach(function () { $this->mailer = $this->createMock(Mailer::class); });
it('sends', function () {
  ${code}
});`;

function opened(text, more = {}) {
  const composer = {
    autoload: { 'psr-4': { 'App\\': 'src' } },
    'require-dev': { 'pestphp/pest': '^3', 'laravel/framework': '^12', ...more },
  };
  const project = inProcess('11.5', {
    ...mockedFiles,
    'composer.json': JSON.stringify(composer),
    [file]: text.replace('|', ''),
  });
  return { ...project, cursor: [project.workspace, project.pathOf(file), text.indexOf('|')] };
}

const ofMockery = ['send', 'queue', 'make', 'connect'];

test.each([
  [inClass("$this->mailer->method('|');"), ['send', 'queue']],
  [inClass("$this->mailer->expects($this->once())->method('se|"), ['send', 'queue']],
  [inClass("$this->outbox()->method('|')"), ['send', 'count']],
  [inClass("$this->createPartialMock(Mailer::class, ['send', '|"), ['queue', 'connect']],
  [inClass("$this->createConfiguredMock(Mailer::class, ['|']);"), ['send', 'queue']],
  [inClass("$this->createConfiguredMock(Mailer::class, ['send' => '|']);"), undefined],
  [inClass("$this->getMockBuilder(Mailer::class)->onlyMethods([\n'|'\n])"), ['send', 'queue', 'connect']],
  [inClass("$a = m::mock(Mailer::class)->makePartial(); $a->allows('|');"), ofMockery],
  [inClass("$request->method('|');"), undefined],
  [inPest("$this->mailer->method('|"), ['send', 'queue']],
  [inPest("$this->mock(Mailer::class, function (MockInterface $mock) { $mock->shouldReceive('|'); });"), ofMockery],
  [inPest("$this->partialMock(Mailer::class, fn ($mock) => $mock->expects('|'));"), ofMockery],
  [inPest("mock(Mailer::class)->shouldReceive('send')->once()->shouldReceive('|');"), ofMockery],
])('completion %#', (text, expected) => {
  const labels = completionsAt(...opened(text).cursor)?.items.map(({ label }) => label);
  expect(labels, text).toEqual(expected);
});

test.each([
  [inClass("$this->outbox()->method('se|nd');"), 'src/Sender.php'],
  [inPest("$this->mock(Mailer::class)->shouldReceive(['se|nd' => 1]);"), 'src/Mailer.php'],
])('definition %#', (text, declaring) => {
  const { cursor, pathOf } = opened(text);
  const found = definitionsAt(...cursor).map((place) => [place.source.path, place.source.slice(place)]);
  expect(found).toEqual([[pathOf(declaring), 'send']]);
});

test.each([
  ["$this->mailer->method('sned');", {}, ['mock-method-not-found']],
  ["$this->mock(Mailer::class)->shouldReceive('sned');", {}, []],
  ['$this->mock(App\\Money::class);', {}, ['mock-final-class']],
  ['Mockery::mock(new App\\Money());', {}, []],
  ["$this->mock(App\\Money::class); $this->mailer->method('sign');", { 'dg/bypass-finals': '^1' }, []],
])('in Pest, %s with %j gives %j', (code, packages, expected) => {
  const findings = opened(inPest(code), packages).findingsIn(file);
  expect(findings.map((found) => found.code)).toEqual(expected);
});

test('a mocked class that only a search finds is checked once the project may be searched', () => {
  const { workspace, pathOf } = inProcess('11.5', {
    'tests/Fakes/Clock.php': '<?php class Clock { function now() {} }',
    [file]: inClass("$this->createMock(Clock::class)->method('then');"),
  });
  const codes = (searches) => diagnose(workspace, pathOf(file), undefined, searches).map(({ code }) => code);
  expect([codes(false), codes(true)]).toEqual([[], ['mock-method-not-found']]);
});
