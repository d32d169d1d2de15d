<?php

namespace PhptestLs;

/**
 * Finds the lines that call `dump` or `dd`. They write past the output buffers, so their text is marked where it comes
 * out. The line of an `echo` is not found: that would take an output buffer, which a test can notice.
 */
final class Dumps
{
    private const DUMPER = 'Symfony\Component\VarDumper\VarDumper';

    /** @var OutputSource */
    private $outputSource;
    /** @var callable|null The handler that ours wraps. */
    private $original;
    /** @var \Closure|null Our handler, while a test runs. */
    private $handler;

    public function __construct(OutputSource $outputSource)
    {
        $this->outputSource = $outputSource;
    }

    public function testStarts(int $test): void
    {
        $dump = self::DUMPER . '::dump';
        if ($this->handler || !function_exists('dump') || !is_callable($dump)) {
            return;
        }
        $original = Internals::read(self::DUMPER, 'handler');
        $this->original = &$original;
        $this->handler = function (...$arguments) use ($test, $dump, &$original) {
            $this->outputSource->project($test, self::printingPlace());
            // The project may have installed its own handler around ours by now.
            $front = Internals::read(self::DUMPER, 'handler');
            // If it has no handler, the dumper installs its default one.
            Internals::write(self::DUMPER, 'handler', $original);
            try {
                return ($original ?? $dump)(...$arguments);
            } finally {
                $original = Internals::read(self::DUMPER, 'handler');
                Internals::write(self::DUMPER, 'handler', $front);
                $this->outputSource->project($test);
            }
        };
        Internals::write(self::DUMPER, 'handler', $this->handler);
    }

    public function testEnds(): void
    {
        if ($this->handler && Internals::read(self::DUMPER, 'handler') === $this->handler) {
            Internals::write(self::DUMPER, 'handler', $this->original);
        }
        $this->handler = null;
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
