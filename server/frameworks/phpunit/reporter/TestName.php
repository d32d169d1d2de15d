<?php

namespace PhptestLs;

/**
 * The name of a test or one of its data sets, as the user wrote it. It is sent as `ReportedTest` of events.ts.
 */
final class TestName
{
    /** @var 'method'|'phpt'|'call' */
    public $kind;
    /** @var string */
    public $file;
    /** @var string */
    public $name;
    /** @var string|null */
    public $className;
    /** @var string|null */
    public $dataSet;
    /** @var array{file: string, line: int}|null */
    public $place;
    /** @var bool */
    public $hasDependencies = false;
    /** @var int Identifies it in events, after it has been sent to the server. */
    public $key = 0;

    /** @param 'method'|'phpt'|'call' $kind */
    public function __construct(string $kind, string $file, string $name)
    {
        $this->kind = $kind;
        $this->file = $file;
        $this->name = Channel::utf8($name);
    }

    public function isOtherDataSetOf(self $other): bool
    {
        return $this->name === $other->name && $this->className === $other->className && $this->file === $other->file
            && $this->dataSet !== null && $other->dataSet !== null;
    }
}
