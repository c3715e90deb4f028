// Written by "objenv sync". Do not edit: add or remove a class file, then run it again.
import { Development } from './Development';
import { Production } from './Production';
import { Staging } from './Staging';
import { Test } from './Test';
import { AcidBurnDevelopment } from './users/AcidBurnDevelopment';

export const registry = {
  environments: {
    Development,
    Production,
    Staging,
    Test,
  },
  users: {
    AcidBurnDevelopment,
  },
  hosts: {
  },
  userHosts: {
  },
};
