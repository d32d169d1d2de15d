<?php

namespace PhptestLs;

use PHPUnit\Event\EventFacadeIsSealedException;
use PHPUnit\Event\Facade;
use PHPUnit\TextUI\Configuration\Registry;

require_once __DIR__ . '/Internals.php';
require_once __DIR__ . '/Plan.php';

/**
 * What bootstrap.php does before and after it loads the project's own bootstrap.
 */
final class Startup
{
    /** @var string */
    private $folder;
    /** @var string */
    private $projectBootstrap = '';
    /** @var Reporter|null */
    private $reporter;
    /** @var Listener|null */
    private $listener;

    private function __construct(string $folder)
    {
        $this->folder = $folder;
    }

    public static function in(string $folder): self
    {
        // Not a static property, which PHPUnit would try to back up and restore around each test.
        static $startup;
        return $startup = $startup ?? new self($folder);
    }

    /** Returns whether the project has a bootstrap. */
    public function begin(): bool
    {
        $note = $this->folder . '/bootstrap.txt';
        // An isolated test's process loads the bootstrap again. Its parent reports for it.
        if (function_exists('__phpunit_run_isolated_test')) {
            $this->projectBootstrap = (string) file_get_contents($note);
            return $this->projectBootstrap !== '';
        }

        require_once __DIR__ . '/Reporter.php';
        $plan = Plan::read($this->folder);
        foreach ($plan->hiddenVariables as $name) {
            // PHP puts it back when the script has ended, in time for its own shutdown.
            putenv($name);
            unset($_SERVER[$name], $_ENV[$name]);
        }
        $this->reporter = new Reporter($plan);
        $configuration = $this->listen($plan, $this->reporter) ?? $plan->configuration;
        $this->projectBootstrap = $plan->bootstrap ?? self::bootstrapNamedIn($configuration);
        if (!is_file($note)) {
            file_put_contents($note, $this->projectBootstrap);
        }
        if ($this->projectBootstrap !== '' && stream_resolve_include_path($this->projectBootstrap) === false) {
            $this->fail($missing = new \RuntimeException("Cannot open bootstrap script \"$this->projectBootstrap\""));
            throw $missing;
        }
        return $this->projectBootstrap !== '';
    }

    public function projectBootstrap(): string
    {
        return $this->projectBootstrap;
    }

    public function fail(\Throwable $error): void
    {
        if ($this->reporter) {
            $message = get_class($error) . ': ' . $error->getMessage();
            $this->reporter->fatal($message, $error->getFile(), $error->getLine());
        }
    }

    public function end(): void
    {
        if ($this->listener) {
            $this->listener->afterBootstrap($this->projectBootstrap);
        }
    }

    /** Returns the runner's configuration file, where it can tell. */
    private function listen(Plan $plan, Reporter $reporter): ?string
    {
        $command = Internals::caller('PHPUnit\TextUI\Command');
        if ($command) {
            require_once __DIR__ . '/Listener.php';
            $this->listener = new Listener($plan, $reporter, $command);
            return $this->listener->configurationFile();
        }
        // The main process of ParaTest 6 has neither a command nor events.
        if (!class_exists(Registry::class)) {
            return null;
        }
        require_once __DIR__ . '/Tracer.php';
        $tracer = new Tracer($plan, $reporter);
        try {
            Facade::instance()->registerTracer($tracer);
        } catch (EventFacadeIsSealedException $sealed) {
            // The main process of Pest's --parallel seals the facade before it loads the bootstrap.
            Internals::read(Facade::instance(), 'deferringDispatcher')->registerTracer($tracer);
        }
        return Registry::get()->hasConfigurationFile() ? Registry::get()->configurationFile() : null;
    }

    /** The runner has forgotten it, since our file took its place. */
    private static function bootstrapNamedIn(?string $configuration): string
    {
        $document = new \DOMDocument();
        if ($configuration === null || !@$document->loadXML((string) file_get_contents($configuration))) {
            return '';
        }
        $written = $document->documentElement ? trim($document->documentElement->getAttribute('bootstrap')) : '';
        $isAbsolute = preg_match('~^(?:/|\\\\|[A-Za-z]:[\\\\/]|\w+://)~', $written);
        return $written === '' || $isAbsolute ? $written : dirname((string) realpath($configuration)) . '/' . $written;
    }
}
