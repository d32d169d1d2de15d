<?php

namespace PhptestLs;

use PHPUnit\Framework\Test;
use PHPUnit\Framework\TestCase;
use PHPUnit\Framework\TestSuite;

/**
 * Gives each test of the runner its name. The repetitions and attempts of a test share one.
 */
final class Names
{
    /** @var Dialect */
    private $dialect;
    /** @var array<string, TestName> */
    private $names = [];
    /** @var array<string, TestName|null> By the object's hash. PHPUnit 9 keeps its tests alive until the end. */
    private $standIns = [];

    public function __construct(Dialect $dialect)
    {
        $this->dialect = $dialect;
    }

    /**
     * @param class-string $class
     * @param int|string|null $dataKey
     */
    public function ofMethod(string $class, string $method, $dataKey = null, ?string $dataLabel = null): TestName
    {
        $identity = "$class::$method" . ($dataKey === null ? '' : "#$dataKey");
        if (!isset($this->names[$identity])) {
            $label = $dataLabel ?? (is_int($dataKey) ? "#$dataKey" : "\"$dataKey\"");
            $this->names[$identity] = $this->dialect->nameOf($class, $method, $dataKey, $label);
        }
        return $this->names[$identity];
    }

    public function ofPhpt(string $file): TestName
    {
        return $this->names[$file] = $this->names[$file] ?? new TestName('phpt', (string) realpath($file), '');
    }

    /** Null for a stand-in that is no test of the user's, such as PHPUnit 9's for a class with no tests. */
    public function of(Test $test, ?TestSuite $parent = null): ?TestName
    {
        if (preg_match('/^PHPUnit\\\\Framework\\\\\w+TestCase$/', get_class($test))) {
            return $this->ofStandIn($test, $parent);
        }
        if (!$test instanceof TestCase) {
            return strpos(get_class($test), 'PHPUnit\Runner\Phpt') === 0
                ? $this->ofPhpt(Internals::read($test, 'filename'))
                : $this->ofMethod(get_class($test), 'run');
        }
        $hasEvents = method_exists(TestCase::class, 'valueObjectForEvents');
        $suffix = self::call($test, $hasEvents ? 'dataSetAsString' : 'getDataSetAsString', false);
        $name = $this->ofMethod(
            get_class($test),
            self::call($test, $hasEvents ? 'name' : 'getName', false),
            $suffix === '' ? null : $test->dataName(),
            (string) substr($suffix, strlen(' with data set '))
        );
        $name->hasDependencies = SuiteTree::requiredBy($test) !== [];
        return $name;
    }

    /** PHPUnit 9 puts a made-up test in place of a broken or empty provider's, in a suite that has the real name. */
    private function ofStandIn(Test $test, ?TestSuite $parent): ?TestName
    {
        $hash = spl_object_hash($test);
        if ($parent) {
            [$class, $method] = explode('::', self::call($parent, 'getName') . '::');
            $this->standIns[$hash] = $method !== '' && class_exists($class, false)
                ? $this->ofMethod($class, $method)
                : null;
        }
        return $this->standIns[$hash] ?? null;
    }

    /**
     * For methods that only some versions of PHPUnit have.
     *
     * @param object $object
     * @param mixed ...$arguments
     */
    private static function call($object, string $method, ...$arguments): string
    {
        return (string) $object->$method(...$arguments);
    }
}
