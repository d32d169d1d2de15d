<?php

namespace PhptestLs;

use PHPUnit\Framework\Test;
use PHPUnit\Framework\TestSuite;

/**
 * Divides a run between shards and workers. Every process loads the same suite, and each file is assigned to exactly
 * one process, even a file that the server does not know. Files that depend on each other stay together.
 */
final class Sharding
{
    /** @var Plan */
    private $plan;
    /** @var Names */
    private $names;
    /** @var array<string, string> Maps each file to the one that represents its group of dependent files. */
    private $representatives = [];
    /** @var array<string, bool> By representative file: whether this worker claimed it. */
    private $claimed = [];
    /** @var list<TestSuite> The classes that this worker has not reached yet, in reverse order. */
    private $ahead = [];
    /** @var string|null The folder where the workers note which files they have taken. */
    private $claims;
    /** @var UnusedData */
    private $dropped;

    public function __construct(Plan $plan, Names $names, UnusedData $dropped)
    {
        $this->dropped = $dropped;
        $this->plan = $plan;
        $this->names = $names;
        $this->claims = array_column($plan->shares, 'claims')[0] ?? null;
    }

    /**
     * Whether a file is assigned to this process. A claimable file is kept by every worker, until one of them claims
     * it.
     */
    public function owns(string $file, bool $isClaimable = false): bool
    {
        $root = realpath($this->plan->root) . DIRECTORY_SEPARATOR;
        $representative = $this->representativeOf($file);
        $relative = strpos($representative, $root) === 0 ? substr($representative, strlen($root)) : $representative;
        $name = strtr($relative, '\\', '/');
        foreach ($this->plan->shares as $level => $share) {
            $owner = $share['owners'][$name] ?? hexdec(substr(md5("$level $name"), 0, 6)) % $share['count'] + 1;
            if ($owner !== $share['index'] && !($isClaimable && isset($share['claims']))) {
                return false;
            }
        }
        return true;
    }

    /** Removes the tests of other processes. If `$mayReorder`, moves the files in the plan's `first` to the front. */
    public function apply(TestSuite $suite, bool $mayReorder): void
    {
        $inClasses = $this->bindDependentFiles($suite);
        $owned = [];
        SuiteTree::prune($suite, function (Test $test, TestSuite $parent) use ($inClasses, &$owned): bool {
            $file = $this->fileOf($test, $parent);
            // Only a class can be dropped just before it runs, so a test outside any class cannot be claimed.
            return $owned[$file] = $owned[$file] ?? $this->owns($file, isset($inClasses[$file]));
        }, $this->dropped);
        // If one file depends on another, leave their order to the runner.
        if ($mayReorder && $this->plan->first !== [] && $this->representatives === []) {
            $ranks = array_flip(array_filter(array_map('realpath', $this->plan->first)));
            SuiteTree::sort($suite, function (Test $test, TestSuite $parent) use ($ranks): int {
                return $ranks[$this->fileOf($test, $parent)] ?? PHP_INT_MAX;
            });
        }
    }

    /** Call when the suite has its final order. */
    public function begin(TestSuite $suite): void
    {
        if (in_array(true, array_column($this->plan->shares, 'isWorker'), true)) {
            $this->ahead = array_reverse(SuiteTree::classes($suite));
            $this->takeNextClass();
        }
    }

    /**
     * Call when a class has ended. Empties the next classes that other workers have claimed, until it can claim one.
     */
    public function takeNextClass(): void
    {
        while ($class = array_pop($this->ahead)) {
            $leaves = SuiteTree::leaves($class);
            $file = $leaves ? $this->fileOf(...$leaves[0]) : '';
            if ($leaves && $this->claim($this->representativeOf($file))) {
                putenv('ENV_TEST_ARGUMENT=' . ($_SERVER['ENV_TEST_ARGUMENT'] = $file));
                return;
            }
            SuiteTree::prune($class, static function (): bool {
                return false;
            }, $this->dropped);
        }
    }

    private function claim(string $representative): bool
    {
        if ($this->claims !== null && !isset($this->claimed[$representative])) {
            // If several workers try to create the same folder, only one succeeds.
            $this->claimed[$representative] = @mkdir($this->claims . '/' . md5($representative));
        }
        return $this->claimed[$representative] ?? true;
    }

    private function fileOf(Test $test, TestSuite $parent): string
    {
        $name = $this->names->of($test, $parent);
        return $name ? $name->file : SuiteTree::nameOf($parent);
    }

    private function representativeOf(string $file): string
    {
        while (($this->representatives[$file] ?? $file) !== $file) {
            $file = $this->representatives[$file];
        }
        return $file;
    }

    /** @return array<string, true> The files whose tests are in the suite of a class. */
    private function bindDependentFiles(TestSuite $suite): array
    {
        $leaves = SuiteTree::leaves($suite);
        $providers = $inClasses = [];
        foreach ($leaves as [$test, $parent]) {
            foreach (SuiteTree::providedBy($test) as $target) {
                $providers[$target] = $this->fileOf($test, $parent);
            }
        }
        foreach ($leaves as [$test, $parent]) {
            foreach (SuiteTree::requiredBy($test) as $target) {
                $file = $this->fileOf($test, $parent);
                $pair = [$this->representativeOf($file), $this->representativeOf($providers[$target] ?? $file)];
                if ($pair[0] !== $pair[1]) {
                    $this->representatives[max($pair)] = $this->representatives[min($pair)] = min($pair);
                }
            }
        }
        foreach (SuiteTree::classes($suite) as $class) {
            $inClasses[$this->fileOf(...SuiteTree::leaves($class)[0])] = true;
        }
        return $inClasses;
    }
}
