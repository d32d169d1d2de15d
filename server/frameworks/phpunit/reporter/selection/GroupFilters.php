<?php

namespace PhptestLs;

use PHPUnit\Framework\TestSuite;
use PHPUnit\Runner\Filter\ExcludeGroupFilterIterator;

/**
 * Switches off the runner's group filters. From PHPUnit 10 on, no option can do that for the groups that the
 * configuration includes, or for the group behind Pest's `only`.
 */
final class GroupFilters
{
    public static function lift(TestSuite $suite, Plan $plan, ?string $onlyGroup): void
    {
        $factory = Internals::read($suite, 'iteratorFilter');
        if (!$factory) {
            return;
        }
        $filters = Internals::read($factory, 'filters');
        foreach ($filters as $index => $filter) {
            [$iterator, $groups] = array_values($filter);
            $isByGroup = str_ends_with(is_string($iterator) ? $iterator : $iterator->name, 'GroupFilterIterator');
            // If the plan names specific tests, `Selection` has already applied `only`.
            if ($isByGroup && ($groups === [$onlyGroup] ? $plan->selectors !== null : $plan->liftsGroupFilters)) {
                // A factory must keep at least one filter, so this one is told to exclude nothing.
                $harmless = ExcludeGroupFilterIterator::class;
                $harmless = is_string($iterator) ? $harmless : new \ReflectionClass($harmless);
                $filters[$index] = array_combine(array_keys($filter), [$harmless, []]);
            }
        }
        Internals::write($factory, 'filters', $filters);
    }
}
