<?php

namespace PhptestLs;

use PHPUnit\Framework\Test;
use PHPUnit\Framework\TestCase;

/**
 * Holds the tests that were loaded but do not run. Their data sets can contain objects that throw from a destructor if
 * they were never used, such as spies. That must not fail the tests that do run.
 */
final class UnusedData
{
    /** @var list<Test> */
    private $tests = [];

    /** Keeps the test until PHP exits, so that no destructor runs earlier than it would without the reporter. */
    public function keep(Test $test): void
    {
        $this->tests[] = $test;
    }

    public function isEmpty(): bool
    {
        return $this->tests === [];
    }

    /** Destroys the objects, and drops what they throw and print. */
    public function destroy(): void
    {
        $values = [];
        foreach ($this->tests as $test) {
            $values[] = $test instanceof TestCase ? self::takeObjectsFrom($test) : [];
        }
        $values = array_filter($values);
        if ($values === []) {
            return;
        }
        ob_start();
        self::despiteExceptions(static function () use (&$values): void {
            $values = [];
        });
        self::despiteExceptions('gc_collect_cycles');
        ob_end_clean();
    }

    private static function despiteExceptions(callable $destroy): void
    {
        try {
            $destroy();
        } catch (\Throwable $ignored) {
            // PHP has already run the other destructors when it throws.
        }
    }

    /** @return array<mixed> The test's data set, if it may contain an object. It is then removed from the test. */
    private static function takeObjectsFrom(TestCase $test): array
    {
        $hasSetter = method_exists($test, 'valueObjectForEvents');
        $data = $hasSetter ? Internals::call($test, 'providedData') : Internals::read($test, 'data');
        if (!is_array($data) || !self::mayHoldObject($data, 4)) {
            return [];
        }
        $hasSetter ? Internals::call($test, 'setData', '', []) : Internals::write($test, 'data', []);
        return $data;
    }

    /** @param array<mixed> $values */
    private static function mayHoldObject(array $values, int $depth): bool
    {
        foreach ($values as $value) {
            if (is_object($value) || (is_array($value) && ($depth === 0 || self::mayHoldObject($value, $depth - 1)))) {
                return true;
            }
        }
        return false;
    }
}
