<?php

// Symfony's DebugClassLoader reports a class that extends an internal one, unless both have the same top namespace.
namespace SebastianBergmann\PhptestLs;

use PhptestLs\Evidence;
use PhptestLs\Internals;
use SebastianBergmann\CodeCoverage\Driver\Driver;

// The class of a driver's data moved to another namespace in PHPUnit 10.
class_alias(
    (string) current(array_filter([
        'SebastianBergmann\CodeCoverage\Data\RawCodeCoverageData',
        'SebastianBergmann\CodeCoverage\RawCodeCoverageData',
    ], 'class_exists')),
    DriverData::class
);

/**
 * Replaces PHPUnit's coverage driver while we record which lines each test executes.
 */
final class CoverageTap extends Driver
{
    /** @var Evidence */
    private $evidence;
    /** @var Driver */
    private $original;

    public function __construct(Evidence $evidence, Driver $original)
    {
        $this->evidence = $evidence;
        $this->original = $original;
        foreach ((new \ReflectionClass(Driver::class))->getProperties() as $property) {
            Internals::write($this, $property->name, Internals::read($original, $property->name));
        }
    }

    public function start(): void
    {
        $this->evidence->resume();
    }

    public function stop(): DriverData
    {
        [$lines, $data] = $this->evidence->linesOfTest();
        if ($data === null) {
            // PHPUnit's PCOV driver has nothing left to collect, but it creates the data object that this version
            // expects.
            $this->original->start();
            $data = $this->original->stop();
        }
        Internals::write($data, 'lineCoverage', $lines);
        return $data;
    }

    public function nameAndVersion(): string
    {
        return $this->original->nameAndVersion();
    }

    public function name(): string
    {
        return explode(' ', $this->nameAndVersion())[0];
    }

    public function version(): string
    {
        return explode(' ', $this->nameAndVersion())[1] ?? '';
    }
}
