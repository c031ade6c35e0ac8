global:
  scrape_interval: 5s

scrape_configs:
  - job_name: serger
    static_configs:
      - targets: ["router:4000"]
