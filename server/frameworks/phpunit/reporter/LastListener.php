<?php

namespace PhptestLs;

use PHPUnit\Framework\Test;
use PHPUnit\Framework\TestListener;
use PHPUnit\Framework\TestListenerDefaultImplementation;
use PHPUnit\Framework\TestSuite;

/**
 * Comes after the printers of PHPUnit 9, and so knows when the project's code has the word again.
 */
final class LastListener implements TestListener
{
    use TestListenerDefaultImplementation;

    /** @var callable(): void */
    private $afterPrinters;

    /** @param callable(): void $afterPrinters */
    public function __construct(callable $afterPrinters)
    {
        $this->afterPrinters = $afterPrinters;
    }

    public function startTestSuite(TestSuite $suite): void
    {
        ($this->afterPrinters)();
    }

    public function startTest(Test $test): void
    {
        ($this->afterPrinters)();
    }

    public function endTest(Test $test, float $time): void
    {
        ($this->afterPrinters)();
    }
}
