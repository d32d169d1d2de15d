<?php

namespace PhptestLs;

use PHPUnit\Framework\Test;
use PHPUnit\Framework\TestCase;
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
    public static function prune(TestSuite $suite, callable $keeps, UnusedData $dropped): void
    {
        $kept = [];
        foreach ($suite->tests() as $test) {
            if ($test instanceof TestSuite) {
                self::prune($test, $keeps, $dropped);
            }
            if ($test instanceof TestSuite ? $test->tests() !== [] : $keeps($test, $suite)) {
                $kept[] = $test;
            } else {
                $dropped->keep($test);
            }
        }
        $suite->setTests($kept);
    }

    public static function nameOf(TestSuite $suite): string
    {
        return Internals::call($suite, method_exists($suite, 'getName') ? 'getName' : 'name');
    }

    public static function isClass(TestSuite $suite): bool
    {
        $name = self::nameOf($suite);
        return class_exists($name, false) && is_subclass_of($name, TestCase::class);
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
        if (self::knowsTargets()) {
            return self::targets($test, 'requires');
        }
        $targets = [];
        foreach (method_exists($test, 'getDependencies') ? $test->getDependencies() : [] as $written) {
            $target = (string) preg_replace('/^!?(?:clone|shallowClone) +/', '', $written);
            $targets[] = strpos($target, '::') === false ? get_class($test) . "::$target" : $target;
        }
        return $targets;
    }

    /** @return list<string> The names by which other tests can depend on it. */
    public static function providedBy(Test $test): array
    {
        $own = $test instanceof TestCase && !self::knowsTargets()
            ? [get_class($test) . '::' . Internals::call($test, 'getName', false)]
            : self::targets($test, 'provides');
        return array_merge($own, [get_class($test) . '::class']);
    }

    /** @return list<string> */
    public static function groupsOf(Test $test): array
    {
        $method = method_exists(TestCase::class, 'valueObjectForEvents') ? 'groups' : 'getGroups';
        return $test instanceof TestCase ? array_map('strval', array_values(Internals::call($test, $method))) : [];
    }

    /** Before PHPUnit 9.3, a dependency is the text of its annotation. */
    private static function knowsTargets(): bool
    {
        return !method_exists(TestCase::class, 'hasDependencies') || method_exists(TestCase::class, 'requires');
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
