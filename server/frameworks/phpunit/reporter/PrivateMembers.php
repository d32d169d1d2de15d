<?php

namespace PhptestLs;

/**
 * Lists every private, protected or `@internal` member of another package that the reporter uses. A test renames each
 * one in turn, to check that runs still work.
 */
final class PrivateMembers
{
    private const TEST = 'PHPUnit\Framework\TestCase';
    private const SUITE = 'PHPUnit\Framework\TestSuite';
    private const DISPATCHER = 'PHPUnit\Event\DirectDispatcher';
    private const RESULT = 'PHPUnit\TestRunner\TestResult\\';
    private const COVERAGE = 'SebastianBergmann\CodeCoverage\\';

    /**
     * By extra: the class, the member, the first version of PHPUnit that has it, and the first that no longer does.
     * A member of another package has no versions, and is looked for when it is first used.
     */
    public const BY_EXTRA = [
        Extras::REPORTING => [
            ['PHPUnit\TextUI\Command', '$arguments', '7.0', '10.0'],
            // Only in the main process of Pest's --parallel.
            ['PHPUnit\Event\Facade', '$deferringDispatcher'],
            // Pest 1 to 3, in the class that it makes of each file. It is public from Pest 4 on.
            ['Pest\Factories\TestCaseFactory', '$__filename'],
            // Pest 1.
            ['Pest\Repositories\TestRepository', '$state'],
        ],
        Extras::CHOOSING => [
            [self::SUITE, 'setTests()', '7.0'],
            [self::TEST, 'usesDataProvider()', '7.0'],
            [self::TEST, 'dataName()', '7.0'],
            [self::TEST, 'getDependencies()', '8.0', '9.3'],
            [self::TEST, 'requires()', '9.3'],
            [self::TEST, 'provides()', '9.3'],
        ],
        Extras::GROUPS => [
            [self::SUITE, '$iteratorFilter', '10.0'],
            ['PHPUnit\Runner\Filter\Factory', '$filters', '10.0'],
        ],
        Extras::UNUSED_DATA => [
            [self::TEST, '$data', '7.0', '10.0'],
            [self::TEST, 'providedData()', '10.0'],
            [self::TEST, 'setData()', '10.0'],
        ],
        Extras::LOAD_ERRORS => [
            [self::RESULT . 'Facade', '$collector', '10.0'],
            [self::RESULT . 'Collector', '$testTriggeredPhpunitErrorEvents', '10.0'],
            [self::RESULT . 'Collector', '$testTriggeredPhpunitWarningEvents', '10.0'],
        ],
        Extras::WARNINGS => [
            [self::RESULT . 'TestResult', 'testTriggeredPhpWarningEvents()', '10.0', '10.3'],
            [self::RESULT . 'TestResult', 'phpWarnings()', '10.3'],
        ],
        Extras::EXIT_CODE => [
            [self::RESULT . 'TestResult', '$testErroredEvents', '10.0'],
            [self::RESULT . 'TestResult', '$testFailedEvents', '10.0'],
            ['PHPUnit\TextUI\ShellExitCodeCalculator', 'calculate()', '10.0'],
        ],
        Extras::OUTPUT_SOURCES => [
            [self::DISPATCHER, '$subscribers', '10.0'],
            [self::DISPATCHER, '$tracers', '10.0'],
            [self::TEST, 'hasExpectationOnOutput()', '10.0', '10.1'],
        ],
        Extras::DUMPS => [
            ['Symfony\Component\VarDumper\VarDumper', '$handler'],
        ],
        Extras::PLACES => [
            ['Pest\Support\HigherOrderMessageCollection', '$messages'],
        ],
        Extras::LARAVEL => [
            ['Illuminate\Container\Container', '$instance'],
            ['Illuminate\Container\Container', '$instances'],
            ['Illuminate\Support\Collection', '$items'],
        ],
        Extras::RECORDING => [
            ['PHPUnit\Runner\CodeCoverage', '$codeCoverage', '10.0'],
            [self::COVERAGE . 'CodeCoverage', '$driver', '9.3'],
            [self::COVERAGE . 'RawCodeCoverageData', '$lineCoverage', '9.3', '10.0'],
            [self::COVERAGE . 'Data\RawCodeCoverageData', '$lineCoverage', '10.0'],
        ],
    ];

    /** Throws if this version of PHPUnit should have a member that the extra needs, and does not. */
    public static function check(string $extra): void
    {
        $version = \PHPUnit\Runner\Version::series();
        foreach (self::BY_EXTRA[$extra] ?? [] as $entry) {
            [$class, $member, $from, $until] = $entry + [2 => '999', '999'];
            if (version_compare($version, $from, '<') || version_compare($version, $until, '>=')) {
                continue;
            }
            $name = trim($member, '$()');
            if (!($member[0] === '$' ? property_exists($class, $name) : method_exists($class, $name))) {
                throw new \ReflectionException("$class::$member does not exist");
            }
        }
    }
}
