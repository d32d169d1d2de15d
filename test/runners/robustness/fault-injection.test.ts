import { testEachCommandWithFaults } from '../../support/faults/fault-injection';

testEachCommandWithFaults(2);
