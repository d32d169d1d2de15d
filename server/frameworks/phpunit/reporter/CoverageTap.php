<?php

namespace PhptestLs;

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
 * Stands in for PHPUnit's coverage driver while evidence is recorded.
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
        return $this->evidence->pause();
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
