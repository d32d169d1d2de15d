<?php

namespace PhptestLs;

use PHPUnit\Framework\Test;
use PHPUnit\Framework\TestCase;
use PHPUnit\Framework\TestSuite;

/**
 * Creates the name of each test. The repetitions and retries of a test share one name.
 */
final class Names
{
    /** The same as in data-sets.ts. */
    private const CONTROL_CHARACTER = '/(?![\t\n]|\r\n)\p{Cc}|[\x{202a}-\x{202e}\x{2066}-\x{2069}]/u';

    /** @var Dialect */
    private $dialect;
    /** @var bool */
    private $escapesDataSets;
    /** @var array<string, TestName> */
    private $names = [];
    /** @var array<string, array{TestName, string}> For each non-ASCII data set label, its owner and its bytes. */
    private $labels = [];
    /** @var array<string, TestName|null> By the object's hash. PHPUnit 9 keeps its tests alive until the end. */
    private $placeholders = [];

    public function __construct(Dialect $dialect, bool $escapesDataSets)
    {
        $this->dialect = $dialect;
        $this->escapesDataSets = $escapesDataSets;
    }

    /**
     * @param class-string $class
     * @param int|string|null $dataKey
     */
    public function ofMethod(string $class, string $method, $dataKey = null): TestName
    {
        $identity = "$class::$method" . ($dataKey === null ? '' : "#$dataKey");
        if (!isset($this->names[$identity])) {
            $name = $this->names[$identity] = $this->dialect->nameOf($class, $method, $dataKey);
            if ($name->dataSet !== null && preg_match('/[^ -\[\]-~]/', $name->dataSet)) {
                $this->label($name, $name->dataSet);
            }
        }
        return $this->names[$identity];
    }

    /** @return list<TestName> Of the tests that the runner's own filters leave, in the order of the run. */
    public function allOf(TestSuite $suite): array
    {
        $names = [];
        foreach (SuiteTree::leaves($suite, true) as [$test, $parent]) {
            $names[] = $this->of($test, $parent);
        }
        return array_values(array_filter($names));
    }

    public function ofPhpt(string $file): TestName
    {
        return $this->names[$file] = $this->names[$file] ?? new TestName('phpt', (string) realpath($file), '');
    }

    /**
     * Null for a placeholder that is not a user's test, such as the one PHPUnit 9 creates for a class with no tests.
     */
    public function of(Test $test, ?TestSuite $parent = null): ?TestName
    {
        if (preg_match('/^PHPUnit\\\\Framework\\\\\w+TestCase$/', get_class($test))) {
            return $this->ofPlaceholder($test, $parent);
        }
        if (!$test instanceof TestCase) {
            return strpos(get_class($test), 'PHPUnit\Runner\Phpt') === 0
                ? $this->ofPhpt(Internals::call($test, 'toString'))
                : $this->ofMethod(get_class($test), 'run');
        }
        $name = $this->ofMethod(
            get_class($test),
            Internals::call($test, method_exists(TestCase::class, 'valueObjectForEvents') ? 'name' : 'getName', false),
            $test->usesDataProvider() ? $test->dataName() : null
        );
        // Once the server has been told of a test, only its key is sent.
        $name->hasDependencies = $name->key === 0 ? SuiteTree::requiredBy($test) !== [] : $name->hasDependencies;
        return $name;
    }

    /**
     * PHPUnit 9 replaces a test whose provider is broken or empty with a placeholder. Its parent suite has the real
     * name.
     */
    private function ofPlaceholder(Test $test, ?TestSuite $parent): ?TestName
    {
        $hash = spl_object_hash($test);
        if ($parent) {
            [$class, $method] = explode('::', SuiteTree::nameOf($parent) . '::');
            $this->placeholders[$hash] = $method !== '' && class_exists($class, false)
                ? $this->ofMethod($class, $method)
                : null;
        }
        return $this->placeholders[$hash] ?? null;
    }

    /** Different keys can decode to the same text, as "é" does in UTF-8 and in Latin-1. Each must get its own label. */
    private function label(TestName $name, string $bytes): void
    {
        $label = Channel::utf8($bytes);
        if ($this->escapesDataSets && $name->kind === 'method') {
            $label = (string) preg_replace_callback(self::CONTROL_CHARACTER, static function (array $match): string {
                return '\u{' . strtoupper(bin2hex((string) mb_convert_encoding($match[0], 'UTF-16BE', 'UTF-8'))) . '}';
            }, $label);
        }
        $name->dataSet = $label;
        $place = "$name->file\0$name->className\0$name->name\0$label";
        [$holder, $holdersBytes] = $this->labels[$place] ?? [null, ''];
        if (!$holder) {
            $this->labels[$place] = [$name, $bytes];
        } elseif ($bytes === $label && $holder->key === 0) {
            $this->labels[$place] = [$name, $bytes];
            $holder->dataSet = self::inHexadecimal($holdersBytes);
        } else {
            $name->dataSet = self::inHexadecimal($bytes);
        }
    }

    private static function inHexadecimal(string $bytes): string
    {
        return (string) preg_replace_callback('/[^ -\[\]-~]/', static function (array $match): string {
            return sprintf('\x%02X', ord($match[0]));
        }, $bytes);
    }
}
