<?php

namespace PhptestLs;

/**
 * One status that the runner reported for a test, with its message. It is sent as `ReportedVerdict` of events.ts.
 */
final class Verdict
{
    /** @var string */
    public $status;
    /** @var string */
    public $message;
    /** @var list<array{file: string, line: int}> Innermost first. */
    public $stack = [];
    /** @var array{expected: string, actual: string}|null */
    public $comparison;
    /** @var list<array{message: string, stack: list<array{file: string, line: int}>}> The exceptions behind it. */
    public $causes = [];

    /** @param string $trace A `file:line` on each line, as PHPUnit gives it. */
    public function __construct(string $status, string $message = '', string $trace = '')
    {
        $this->status = $status;
        $this->message = trim(Channel::shortened($message));
        $this->stack = $trace === '' ? [] : self::stackOf($trace);
    }

    public function compare(string $expected, string $actual): void
    {
        $this->comparison = ['expected' => Channel::shortened($expected), 'actual' => Channel::shortened($actual)];
    }

    public function addCause(string $class, string $message, string $trace): void
    {
        $this->causes[] = ['message' => "$class: " . Channel::shortened($message), 'stack' => self::stackOf($trace)];
    }

    /** Adds an exception, and the exceptions behind it. */
    public function addCauses(?\Throwable $cause): void
    {
        for (; $cause; $cause = $cause->getPrevious()) {
            $trace = $cause->getFile() . ':' . $cause->getLine();
            foreach ($cause->getTrace() as $frame) {
                $trace .= isset($frame['file'], $frame['line']) ? "\n$frame[file]:$frame[line]" : '';
            }
            $this->addCause(get_class($cause), $cause->getMessage(), $trace);
        }
    }

    /** @return array<string, mixed> */
    public function toArray(): array
    {
        return array_filter((array) $this) + ['message' => $this->message];
    }

    /** @return list<array{file: string, line: int}> */
    private static function stackOf(string $trace): array
    {
        preg_match_all('/^(.+):(\d+)\r?$/m', $trace, $frames, PREG_SET_ORDER);
        $stack = [];
        foreach ($frames as [, $file, $line]) {
            $isOurs = dirname($file) === __DIR__ || preg_match('~phptest[0-9a-f]{16}.bootstrap\.php$~', $file);
            // A frame in code that was given to `eval` has no file to go to.
            if (!$isOurs && !preg_match("/ : eval\\(\\)'d code$/", $file)) {
                $stack[] = Laravel::placeInView($file, (int) $line) ?? ['file' => $file, 'line' => (int) $line];
            }
        }
        return $stack;
    }
}
