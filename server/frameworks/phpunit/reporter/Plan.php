<?php

namespace PhptestLs;

/**
 * What the server asks of one process. `ReporterPlan` in arguments.ts writes it, and says what each field means.
 *
 * @phpstan-type TestSelector array{path: string, className?: string, name?: string, dataSet?: string}
 * @phpstan-type ShardAssignment array{
 *     index: int, count: int, owners: array<string, int>, claims?: string, isWorker: bool
 * }
 */
final class Plan
{
    /** @var string */
    public $token;
    /** @var string */
    public $library;
    /** @var string */
    public $root;
    /** @var string|null */
    public $spool;
    /** @var string|null */
    public $dialect;
    /** @var string|null */
    public $configuration;
    /** @var string|null */
    public $bootstrap;
    /** @var list<string> */
    public $files = [];
    /** @var list<TestSelector>|null */
    public $selectors;
    /** @var list<TestSelector> */
    public $except = [];
    /** @var bool */
    public $liftsGroupFilters = false;
    /** @var array{included: list<string>, excluded: list<string>}|null */
    public $groups;
    /** @var bool */
    public $isChosenByOptions = false;
    /** @var bool */
    public $escapesDataSetNames = false;
    /** @var list<ShardAssignment> */
    public $shares = [];
    /** @var list<string> */
    public $first = [];
    /** @var bool */
    public $locatesPrints = false;
    /** @var bool */
    public $asksForWarmRunSupport = false;
    /** @var list<string> */
    public $hiddenVariables = [];
    /** @var list<string>|null */
    public $unrecorded;
    /** @var array<string, string>|null */
    public $recentSaves;

    public static function read(string $folder): self
    {
        $plan = new self();
        foreach (json_decode((string) file_get_contents($folder . '/plan.json'), true) as $name => $value) {
            $plan->$name = $value;
        }
        return $plan;
    }
}
