<?php

namespace PhptestLs;

use PHPUnit\Framework\TestCase;

/**
 * Finds the lines that print while the body of a test runs.
 */
final class Prints
{
    private const DUMPER = 'Symfony\Component\VarDumper\VarDumper';
    private const MOST = 1000;
    /** A test that says one of these can notice a second output buffer. */
    private const WATCHES_OUTPUT = '/\bob_\w+|expectOutput|ActualOutput|hasOutput|OutputCallback|->output\(/';

    /** @var list<array{file: string, line: int, text: string}> */
    private $echoed = [];
    /** @var string|null What our output buffer holds back. Null when it is not in place. */
    private $held;
    /** @var array<string, bool> By file. */
    private $watchesOutput = [];
    /** @var array<string, bool> By test class. */
    private $mayNotice = [];
    /** @var (callable(): void)|null */
    private $restoreDumper;

    /** `dump` and `dd` write past the output buffers, so their text is marked where it comes out. */
    public function markDumps(Speaker $speaker, int $test): void
    {
        $dump = self::DUMPER . '::dump';
        if ($this->restoreDumper || !function_exists('dump') || !is_callable($dump)) {
            return;
        }
        $original = Internals::read(self::DUMPER, 'handler');
        $wrapper = static function (...$arguments) use ($speaker, $test, $dump, &$original, &$wrapper) {
            $speaker->project($test, self::printingPlace());
            // Left without a handler, the dumper installs its default one.
            Internals::write(self::DUMPER, 'handler', $original);
            try {
                return $dump(...$arguments);
            } finally {
                $original = Internals::read(self::DUMPER, 'handler');
                Internals::write(self::DUMPER, 'handler', $wrapper);
                $speaker->project($test);
            }
        };
        Internals::write(self::DUMPER, 'handler', $wrapper);
        $this->restoreDumper = static function () use (&$original, $wrapper): void {
            if (Internals::read(self::DUMPER, 'handler') === $wrapper) {
                Internals::write(self::DUMPER, 'handler', $original);
            }
        };
    }

    /** Puts an output buffer above PHPUnit's, which sees each `echo` as it happens. */
    public function catchEchoes(TestCase $test, string $file): void
    {
        $class = get_class($test);
        $this->mayNotice[$class] = $this->mayNotice[$class] ?? $this->mayNotice($test, $file);
        if ($this->held !== null || $this->mayNotice[$class] || !property_exists(TestCase::class, 'testResult')) {
            return;
        }
        $this->held = '';
        ob_start(function (string $text, int $phase): string {
            return $this->handle($text, $phase);
        }, 1);
        // No event comes between the end of the body and PHPUnit's look at its buffer. But PHPUnit stores what the
        // body returned in this property, which destroys the object.
        Internals::write($test, 'testResult', new class ($this) {
            /** @var Prints */
            private $prints;

            public function __construct(Prints $prints)
            {
                $this->prints = $prints;
            }

            public function __destruct()
            {
                $this->prints->releaseEchoes();
            }
        });
    }

    /** Takes one buffer off, whatever the test did to ours, so that PHPUnit finds as many as it would without us. */
    public function releaseEchoes(): void
    {
        if ($this->held !== null) {
            [$held, $this->held] = [$this->held, null];
            $top = ob_get_level() > 0 ? ob_get_clean() : '';
            echo $held, $top;
        }
    }

    /** @return list<array{file: string, line: int, text: string}> */
    public function finish(): array
    {
        if ($this->restoreDumper) {
            ($this->restoreDumper)();
        }
        [$echoed, $this->echoed, $this->restoreDumper] = [$this->echoed, [], null];
        return $echoed;
    }

    private function handle(string $text, int $phase): string
    {
        if ($this->held === null) {
            return $text;
        }
        if ($phase & PHP_OUTPUT_HANDLER_CLEAN) {
            [$this->held, $this->echoed] = ['', []];
            return '';
        }
        $this->held .= $text;
        $place = $text !== '' && count($this->echoed) < self::MOST ? self::printingPlace() : null;
        $last = count($this->echoed) - 1;
        if ($place && $last >= 0 && $place + $this->echoed[$last] === $this->echoed[$last]) {
            $this->echoed[$last]['text'] .= $text;
        } elseif ($place) {
            $this->echoed[] = $place + ['text' => $text];
        }
        if (!($phase & (PHP_OUTPUT_HANDLER_FINAL | PHP_OUTPUT_HANDLER_FLUSH))) {
            return '';
        }
        [$held, $this->held] = [$this->held, ''];
        return $held;
    }

    private function mayNotice(TestCase $test, string $file): bool
    {
        $files = [$file];
        $class = new \ReflectionClass($test);
        for (; $class && $class->name !== TestCase::class; $class = $class->getParentClass()) {
            foreach (array_merge([$class], $class->getTraits()) as $owner) {
                $files[] = (string) $owner->getFileName();
            }
        }
        foreach ($files as $path) {
            $this->watchesOutput[$path] = $this->watchesOutput[$path]
                ?? is_file($path) && preg_match(self::WATCHES_OUTPUT, (string) file_get_contents($path));
            if ($this->watchesOutput[$path]) {
                return true;
            }
        }
        return false;
    }

    /** @return array{file: string, line: int}|null The innermost line on the stack that is the project's own. */
    private static function printingPlace(): ?array
    {
        foreach (debug_backtrace(DEBUG_BACKTRACE_IGNORE_ARGS, 40) as $frame) {
            [$file, $line] = [$frame['file'] ?? __FILE__, $frame['line'] ?? 0];
            if (dirname($file) !== __DIR__ && !preg_match('~[\\\\/]vendor[\\\\/]|^phar:~', $file)) {
                return Laravel::placeInView($file, $line) ?? ['file' => $file, 'line' => $line];
            }
        }
        return null;
    }
}
