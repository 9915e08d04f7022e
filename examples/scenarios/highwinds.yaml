# yaml-language-server: $schema=../../scenario.schema.json
name: Eight clients and eight peers across the Highwinds backbone (S3), at load 0.5
network: s3
load: 0.5
transactions: 10000
strategies: [adaptive, open, rnd-half, rnd-load, dslm, ood-half, peak-ewma, gateway, all]
