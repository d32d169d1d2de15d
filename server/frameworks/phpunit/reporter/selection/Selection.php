<?php

namespace PhptestLs;

use PHPUnit\Framework\Test;
use PHPUnit\Framework\TestSuite;

/**
 * Reduces the runner's loaded suite to the selected tests and their dependencies.
 *
 * Selectors are indexed by real path, class, name and data set. An empty string there matches anything.
 *
 * @phpstan-import-type TestSelector from Plan
 * @phpstan-type SelectorIndex array<string, array<string, array<string, array<string, true>>>>
 */
final class Selection
{
    /** @var Names */
    private $names;
    /** @var SelectorIndex|null Null when everything is chosen. */
    private $selectors;
    /** @var SelectorIndex */
    private $except;
    /** @var array{included: list<string>, excluded: list<string>}|null */
    private $groups;
    /** @var UnusedData */
    private $dropped;

    public function __construct(Plan $plan, Names $names, UnusedData $dropped)
    {
        $this->names = $names;
        $this->dropped = $dropped;
        $this->groups = $plan->groups;
        $this->selectors = $plan->selectors === null ? null : self::indexOf($plan->selectors);
        $this->except = self::indexOf($plan->except);
    }

    public function holds(TestName $test): bool
    {
        return ($this->selectors === null || self::isAmong($this->selectors, $test))
            && !self::isAmong($this->except, $test);
    }

    /** @param string|null $onlyGroup If a chosen test is in this group, the other chosen tests are left out. */
    public function apply(TestSuite $suite, ?string $onlyGroup): void
    {
        $chosen = $marked = $providers = [];
        $leaves = SuiteTree::leaves($suite);
        // A data set's label is final only after the test's other data sets have got theirs.
        $names = array_map(function (array $leaf): ?TestName {
            return $this->names->of(...$leaf);
        }, $leaves);
        foreach ($leaves as $index => [$test, $parent]) {
            if ($names[$index] ? $this->holds($names[$index]) : $this->holdsPlaceholderOf($parent)) {
                $chosen[] = $test;
                if ($onlyGroup !== null && in_array($onlyGroup, SuiteTree::groupsOf($test), true)) {
                    $marked[] = $test;
                }
            }
            foreach (SuiteTree::providedBy($test) as $target) {
                $providers[$target][] = $test;
            }
        }
        $kept = [];
        for ($pending = $marked ?: $chosen; $test = array_pop($pending);) {
            $kept[spl_object_hash($test)] = true;
            foreach (SuiteTree::requiredBy($test) as $target) {
                foreach ($providers[$target] ?? [] as $provider) {
                    $pending[] = $provider;
                }
                unset($providers[$target]);
            }
        }
        SuiteTree::prune($suite, function (Test $test) use ($kept): bool {
            return isset($kept[spl_object_hash($test)]) && $this->groupsAllow($test);
        }, $this->dropped);
    }

    private function groupsAllow(Test $test): bool
    {
        if ($this->groups === null) {
            return true;
        }
        $own = SuiteTree::groupsOf($test) ?: ['default'];
        return ($this->groups['included'] === [] || array_intersect($own, $this->groups['included']) !== [])
            && array_intersect($own, $this->groups['excluded']) === [];
    }

    /** PHPUnit 9's warning about a class belongs to a run of that whole class. */
    private function holdsPlaceholderOf(TestSuite $parent): bool
    {
        $class = SuiteTree::nameOf($parent);
        return class_exists($class, false)
            ? $this->holds($this->names->ofMethod($class, ''))
            : $this->selectors === null;
    }

    /**
     * @param list<TestSelector> $selectors
     * @return SelectorIndex
     */
    private static function indexOf(array $selectors): array
    {
        $index = $realPaths = [];
        foreach ($selectors as $selector) {
            $given = $selector['path'];
            $path = $realPaths[$given] = $realPaths[$given] ?? (string) realpath($given);
            $index[$path][$selector['className'] ?? ''][$selector['name'] ?? ''][$selector['dataSet'] ?? ''] = true;
        }
        return $index;
    }

    /** @param SelectorIndex $selectors */
    private static function isAmong(array $selectors, TestName $test): bool
    {
        for ($path = $test->file; $selectors !== [] && $path !== dirname($path); $path = dirname($path)) {
            foreach (isset($selectors[$path]) ? ['', (string) $test->className] : [] as $className) {
                foreach (['', $test->name] as $name) {
                    $dataSets = $selectors[$path][$className][$name] ?? null;
                    // A test with a broken provider has no data sets. It matches a selector for any data set.
                    $isWhole = $test->dataSet === null || isset($dataSets['']);
                    if ($dataSets && ($isWhole || isset($dataSets[$test->dataSet]))) {
                        return true;
                    }
                }
            }
        }
        return false;
    }
}
