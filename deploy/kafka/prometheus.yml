global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: twohop
    static_configs:
      - targets:
          - twohop:9464
          - twohop-0b:9464
          - twohop-1a:9464
          - twohop-1b:9464
          - twohop-2a:9464
          - twohop-2b:9464
