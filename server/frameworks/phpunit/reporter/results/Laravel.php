<?php

namespace PhptestLs;

/**
 * What Laravel hides from the runner: the exception behind a 500, and the view behind a compiled file.
 */
final class Laravel
{
    /** The exception that the application caught in the last request, if a failed assertion quotes it. */
    public static function exceptionBehind(string $message): ?\Throwable
    {
        [$container, $logged] = ['Illuminate\Container\Container', 'Illuminate\Testing\LoggedExceptionCollection'];
        if (!class_exists($container, false) || !class_exists($logged, false)) {
            return null;
        }
        // The container may be a mock, or run callbacks of the project's, so none of its methods is called.
        $application = Internals::read($container, 'instance');
        $instances = $application instanceof $container ? Internals::read($application, 'instances') : [];
        $collection = $instances[$logged] ?? null;
        $exceptions = $collection instanceof $logged ? Internals::read($collection, 'items') : [];
        $last = end($exceptions);
        return $last instanceof \Throwable && strpos($message, get_class($last)) !== false ? $last : null;
    }

    /** The Blade view that a file was compiled from. Blade names it in a closing comment. */
    public static function viewOf(string $file): ?string
    {
        if (!preg_match('/[\\\\\/][0-9a-f]{32,40}\.php$/', $file) || !is_file($file)) {
            return null;
        }
        $isNamed = preg_match('~/\*\*PATH (.+) ENDPATH\*\*/ \?>\s*$~', (string) file_get_contents($file), $match);
        return $isNamed && is_file($match[1]) ? (string) realpath($match[1]) : null;
    }

    /**
     * Finds the line of a Blade view for a line of its compiled file. Components and comments shift the lines, so this
     * picks the line that has most words in common.
     *
     * @return array{file: string, line: int}|null
     */
    public static function placeInView(string $file, int $line): ?array
    {
        $view = self::viewOf($file);
        if ($view === null) {
            return null;
        }
        $compiled = self::wordsOf((file($file) ?: [])[$line - 1] ?? '');
        $best = [PHP_INT_MIN, 0, 1];
        foreach (file($view) ?: [] as $index => $text) {
            $words = self::wordsOf($text);
            $shared = count(array_intersect($words, $compiled));
            $best = max($best, [2 * $shared - count($words), -abs($index + 1 - $line), $index + 1]);
        }
        return ['file' => $view, 'line' => $best[2]];
    }

    /** @return array<string> */
    private static function wordsOf(string $line): array
    {
        preg_match_all('/\$?\w+/', (string) preg_replace('~<\?php /\*\*PATH .*~', '', $line), $words);
        return array_unique($words[0]);
    }
}
