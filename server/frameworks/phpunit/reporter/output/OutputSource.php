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
        $this->mark('stdout', '"who":"runner"');
        if ($this->runnerUsesStandardError) {
            $this->mark('stderr', '"who":"runner"');
        }
    }

    /** @param array{file: string, line: int}|null $place The line that prints. */
    public function project(?int $test, ?array $place = null): void
    {
        $outputSource = $test ? "\"who\":\"project\",\"test\":$test" : '"who":"project"';
        $this->mark('stdout', $place ? $outputSource . ',"place":' . Channel::json($place) : $outputSource);
        $this->mark('stderr', $outputSource);
    }

    /** @param string $outputSource Members of a JSON object. Text is quicker here, and each test has several marks. */
    private function mark(string $stream, string $outputSource): void
    {
        if ($this->marked[$stream] !== $outputSource && isset($this->channels[$stream])) {
            $this->marked[$stream] = $outputSource;
            $this->channels[$stream]->sendJson("{\"type\":\"outputSource\",\"stream\":\"$stream\",$outputSource}");
        }
    }
}
