<?php

namespace PhptestLs;

/**
 * Marks on standard output and error whether the text that follows is the runner's own or the project's.
 */
final class Speaker
{
    /** @var array<string, Channel> */
    private $channels = [];
    /** @var array<string, array<string, mixed>> */
    private $marked = [];
    /** @var bool */
    public $runnerUsesStandardError = false;

    public function __construct(Plan $plan)
    {
        // ParaTest keeps the output of its workers to itself.
        if ($plan->spool === null || getenv('PARATEST') === false) {
            foreach (['stdout', 'stderr'] as $stream) {
                $this->channels[$stream] = new Channel($plan->token, "php://$stream");
            }
        }
    }

    public function runner(): void
    {
        $this->mark('stdout', ['who' => 'runner']);
        if ($this->runnerUsesStandardError) {
            $this->mark('stderr', ['who' => 'runner']);
        }
    }

    /** @param array{file: string, line: int}|null $place The line that prints. */
    public function project(?int $test, ?array $place = null): void
    {
        $this->mark('stdout', ['who' => 'project', 'test' => $test, 'place' => $place]);
        $this->mark('stderr', ['who' => 'project', 'test' => $test, 'place' => null]);
    }

    /** @param array<string, mixed> $speaker */
    private function mark(string $stream, array $speaker): void
    {
        if (isset($this->channels[$stream]) && ($this->marked[$stream] ?? null) !== $speaker) {
            $this->marked[$stream] = $speaker;
            $this->channels[$stream]->send(['type' => 'speaker', 'stream' => $stream] + array_filter($speaker));
        }
    }
}
