<?php

namespace PhptestLs;

/**
 * Marks on standard output and error whether the text that follows is the runner's own or the project's.
 */
final class OutputSource
{
    /** @var array<string, Channel> */
    private $channels = [];
    /** @var array<string, string> */
    private $marked = ['stdout' => '', 'stderr' => ''];
    /** @var int|null The test that both streams are marked with, or 0 for the project's code outside a test. */
    private $lastTest;
    /**
     * @var bool Whether the test that ended last is followed by another of its class. Only its destructors run between
     *     the two, so standard error keeps its mark, which saves a write.
     */
    public $isWithinClass = false;
    /** @var bool */
    public $runnerUsesStandardError = false;

    public function __construct(Plan $plan, Channel $events)
    {
        // ParaTest keeps the output of its workers to itself.
        if ($plan->spool === null || getenv('PARATEST') === false) {
            $this->channels = [
                'stdout' => $plan->spool === null ? $events : new Channel($plan->token, 'php://stdout'),
                'stderr' => new Channel($plan->token, 'php://stderr'),
            ];
        }
    }

    public function runner(): void
    {
        $this->lastTest = null;
        $this->mark('stdout', '"who":"runner"');
        if ($this->runnerUsesStandardError) {
            $this->mark('stderr', '"who":"runner"');
        }
    }

    /** @param array{file: string, line: int}|null $place The line that prints. */
    public function project(?int $test, ?array $place = null): void
    {
        if ($this->lastTest === (int) $test && !$place) {
            return;
        }
        $this->lastTest = $place ? null : (int) $test;
        $fields = $test ? "\"who\":\"project\",\"test\":$test" : '"who":"project"';
        $this->mark('stdout', $place ? $fields . ',"place":' . Channel::json($place) : $fields);
        if ($test || !$this->isWithinClass || $this->runnerUsesStandardError) {
            $this->mark('stderr', $fields);
        }
    }

    /** @param string $fields The members of a JSON object. Each test has several marks, and text is quicker to make. */
    private function mark(string $stream, string $fields): void
    {
        if ($this->marked[$stream] !== $fields && isset($this->channels[$stream])) {
            $this->marked[$stream] = $fields;
            $this->channels[$stream]->sendJson("{\"type\":\"outputSource\",\"stream\":\"$stream\",$fields}");
        }
    }
}
