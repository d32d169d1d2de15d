<?php

namespace PhptestLs;

use PHPUnit\Framework\Test;
use PHPUnit\Framework\TestSuite;

/**
 * Walks and changes the tree of suites that the runner has loaded.
 */
final class SuiteTree
{
    /**
     * @param bool $filtered Whether to leave out what the runner's own filters do.
     * @return list<array{Test, TestSuite}> Each test with its parent, in the order of the run.
     */
    public static function leaves(TestSuite $suite, bool $filtered = false): array
    {
        $leaves = [];
        foreach ($filtered ? $suite : $suite->tests() as $test) {
            foreach ($test instanceof TestSuite ? self::leaves($test, $filtered) : [[$test, $suite]] as $leaf) {
                $leaves[] = $leaf;
            }
        }
        return $leaves;
    }

    /** @param callable(Test, TestSuite): bool $keeps */
    public static function prune(TestSuite $suite, callable $keeps): void
    {
        $kept = [];
        foreach ($suite->tests() as $test) {
            if ($test instanceof TestSuite) {
                self::prune($test, $keeps);
            }
            if ($test instanceof TestSuite ? $test->tests() !== [] : $keeps($test, $suite)) {
                $kept[] = $test;
            }
        }
        $suite->setTests($kept);
    }

    public static function isClass(TestSuite $suite): bool
    {
        $name = Internals::read($suite, 'name');
        return class_exists($name, false) && is_subclass_of($name, \PHPUnit\Framework\TestCase::class);
    }

    /** @return list<TestSuite> The suites of classes that have something to run, in the order of the run. */
    public static function classes(TestSuite $suite): array
    {
        if (self::isClass($suite)) {
            return count($suite) > 0 ? [$suite] : [];
        }
        $classes = [];
        foreach ($suite as $test) {
            foreach ($test instanceof TestSuite ? self::classes($test) : [] as $class) {
                $classes[] = $class;
            }
        }
        return $classes;
    }

    /**
     * Sorts the classes of each suite, and the suites by their first class. Equal ranks keep their order.
     *
     * @param callable(Test, TestSuite): int $rankOf
     */
    public static function sort(TestSuite $suite, callable $rankOf): int
    {
        $tests = $ranks = [];
        foreach ($suite->tests() as $test) {
            $tests[] = $test;
            $ranks[] = $test instanceof TestSuite ? self::sort($test, $rankOf) : $rankOf($test, $suite);
        }
        if ($tests !== [] && !self::isClass($suite)) {
            $positions = array_keys($tests);
            array_multisort($ranks, $positions);
            $suite->setTests(array_map(static function (int $position) use ($tests): Test {
                return $tests[$position];
            }, $positions));
        }
        return min($ranks ?: [PHP_INT_MAX]);
    }

    /** @return list<string> `Class::method` or `Class::class` for each dependency. */
    public static function requiredBy(Test $test): array
    {
        return self::targets($test, 'requires');
    }

    /** @return list<string> The names by which other tests can depend on it. */
    public static function providedBy(Test $test): array
    {
        return array_merge(self::targets($test, 'provides'), [get_class($test) . '::class']);
    }

    /** @return list<string> */
    public static function groupsOf(Test $test): array
    {
        return method_exists($test, 'groups') ? $test->groups() : [];
    }

    /** @return list<string> */
    private static function targets(Test $test, string $method): array
    {
        $targets = [];
        foreach (method_exists($test, $method) ? $test->$method() : [] as $dependency) {
            $targets[] = $dependency->getTarget();
        }
        return $targets;
    }
}
