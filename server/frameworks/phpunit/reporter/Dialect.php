<?php

namespace PhptestLs;

/**
 * What a framework that is built on PHPUnit does differently. This base class is PHPUnit itself.
 */
class Dialect
{
    /** @var Extras */
    protected $extras;

    public function __construct(Extras $extras)
    {
        $this->extras = $extras;
    }

    /**
     * The data set's name is left as the bytes that the project gave.
     *
     * @param class-string $class
     * @param string $method The runner's name for the test within its class.
     * @param int|string|null $dataKey
     */
    public function nameOf(string $class, string $method, $dataKey): TestName
    {
        $reflection = new \ReflectionClass($class);
        $declaration = $reflection->hasMethod($method) ? $reflection->getMethod($method) : $reflection;
        $name = new TestName('method', (string) $reflection->getFileName(), $method);
        $name->className = Channel::utf8($class);
        $name->dataSet = $dataKey === null ? null : (is_int($dataKey) ? "#$dataKey" : "\"$dataKey\"");
        $name->place = ['file' => (string) $declaration->getFileName(), 'line' => (int) $declaration->getStartLine()];
        return $name;
    }

    /** The group of the tests that are marked to run without the others. */
    public function onlyGroup(): ?string
    {
        return null;
    }

    /** The message of a skipped test, as the user should read it. */
    public function skipMessage(string $message): string
    {
        return $message;
    }
}
