import type { Command } from 'commander';
import { defineCommand } from '../../terminal/define-command';
import { addGenerateEnvironment, addGenerateOverrides, addGenerateVariant } from './class';
import { addGenerateDotenv } from './dotenv';
import { addGenerateScript } from './script';

const SUBCOMMANDS = [
  addGenerateEnvironment,
  addGenerateVariant,
  addGenerateOverrides,
  addGenerateDotenv,
  addGenerateScript,
];

export function addGenerate(parent: Command): void {
  const generate = defineCommand(parent, {
    usage: 'generate',
    description: 'write a class, .env.example or a script',
    sharedFlags: [],
    examples: ['objenv generate user', 'objenv generate environment qa', 'objenv generate dotenv'],
  });
  for (const add of SUBCOMMANDS) add(generate);
}
