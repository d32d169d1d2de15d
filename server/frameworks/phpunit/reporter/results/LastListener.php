<?php

// Listener.php gives the reason for this namespace.
namespace PHPUnit\PhptestLs;

use PHPUnit\Framework\Test;
use PHPUnit\Framework\TestListener;
use PHPUnit\Framework\TestListenerDefaultImplementation;
use PHPUnit\Framework\TestSuite;

/**
 * Comes after the printers and the project's listeners. So it knows when the project's code runs again, and when a
 * listener can no longer fail the test that is ending.
 */
final class LastListener implements TestListener
{
    use TestListenerDefaultImplementation;

    /** @var Listener */
    private $first;

    public function __construct(Listener $first)
    {
        $this->first = $first;
    }

    public function startTestSuite(TestSuite $suite): void
    {
        $this->first->afterListeners();
    }

    public function startTest(Test $test): void
    {
        $this->first->afterListeners();
    }

    public function endTest(Test $test, float $time): void
    {
        $this->first->reportEnd($test, $time);
    }
}
